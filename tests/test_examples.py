"""Every example, through the routes and the command as a user would take it."""

import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from service.cli import main
from tests.reference.instances import TABLE_1_ROWS, TABLE_2_ROWS
from tests.support.examples import COARSE_UNIT, FILES, MODELS, state_of
from tests.support.servers import ROOT


def printed(name, capsys):
    assert main(["solve", str(FILES[name])]) == 0
    return [line.split() for line in capsys.readouterr().out.splitlines()]


@pytest.mark.parametrize("name", MODELS)
def test_each_example_is_solved_and_answers_look_ups(service, capsys, name):
    model = MODELS[name]
    policy = service.solve(model)
    assert policy["optimality"] == ("approximate" if name == "long_mixed_chain" else "exact")
    assert bool(policy["warnings"]) == (name in ("long_mixed_chain", "equal_holding_costs"))
    assert ["Id", policy["id"]] in printed(name, capsys)
    assert f"`{name}.json`" in (ROOT / "examples/README.md").read_text(encoding="utf-8")

    def ask(route, query):
        reply = service.http.get(f"/policy/{policy['id']}/{route}", params=query)
        assert reply.status_code == 200, reply.text
        return reply.json()

    context = {"state": state_of(model)} if state_of(model) else {}
    for number, stage in enumerate(model["stages"], 1):
        if "lead_time" in stage:
            context[f"in_transit{number}"] = ",".join(["3"] * stage["lead_time"])
    rows = ask("table", context)["rows"]
    stocked = [row for row in rows if all(row["stock"][1:])]
    assert {row["orders"][0] > 0 for row in stocked} == {True, False}, "it shows where orders stop"
    row = rows[len(rows) // 2]
    query = context | {f"x{number}": x for number, x in enumerate(row.pop("stock"), 1)}
    assert ask("action", query) == row
    assert ask("cost", query)["cost"] >= policy["cost"] * (1 - 1e-6) or "state" in context


def test_the_command_names_seasons_and_joins_equal_periods(capsys, tmp_path):
    assert ["Season", "Stage", "1", "Stage", "2"] in printed("seasonal", capsys)
    (file := tmp_path / "model.json").write_text(json.dumps(COARSE_UNIT))
    assert main(["solve", str(file)]) == 0
    periods = [line.split()[0] for line in capsys.readouterr().out.splitlines()[-5:]]
    assert periods == ["Period", "1-4", "5-6", "7", "8"]


def test_the_command_prints_orders_where_there_are_no_levels(capsys):
    heads, *rows = printed("table2", capsys)[5:-1]
    shown = {int(row[0]): row[heads.index("x2=15")] for row in rows}
    in_paper = [x1 for x1 in shown if (x1, 15) in TABLE_2_ROWS]
    assert in_paper
    for x1 in in_paper:
        assert shown[x1] == "{}/{}".format(*TABLE_2_ROWS[x1, 15])


def test_one_command_reproduces_the_paper(tmp_path):
    script = ROOT / "examples/reproduce_paper.py"
    output = subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True)
    for block, expected in zip(output.split("\n\n"), (TABLE_1_ROWS, TABLE_2_ROWS), strict=False):
        rows = [tuple(map(int, line.split())) for line in block.splitlines()[2:]]
        assert {row[:2]: row[4:6] for row in rows} == expected
    drawn, committed = (ElementTree.parse(at / "figure4.svg") for at in (tmp_path, ROOT / "docs"))
    assert list(drawn.getroot().itertext()) == list(committed.getroot().itertext())
