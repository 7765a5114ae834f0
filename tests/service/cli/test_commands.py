import json
import re
import socket
import subprocess
import sys

import pytest

from service.cli import main
from service.policies.examples import TABLE_1
from tests.support.servers import ROOT, clean_environment


@pytest.fixture
def model_file(tmp_path):
    file = tmp_path / "model.json"
    file.write_text(json.dumps(TABLE_1), encoding="utf-16")
    return file


def test_solve_prints_a_readable_table(model_file, capsys):
    assert main(["solve", str(model_file)]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[-2:] == ["Stage 1  Stage 2", "     15       27"]


def test_solve_json_is_the_services_reply(model_file, capsys, service):
    assert main(["solve", "--json", str(model_file)]) == 0
    assert json.loads(capsys.readouterr().out) == service.solve(TABLE_1)


def test_solve_reads_standard_input_and_imports_no_server():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "service", "solve", "--json", "-"],
        input=json.dumps(TABLE_1),
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=True,
    )
    assert json.loads(done.stdout)["base_stock"] == [15, 27]
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & {"fastapi", "starlette", "uvicorn", "redis", "numba"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "Cannot read"),
        ("{", "line 1"),
        (json.dumps(TABLE_1 | {"unti": 1}), "Did you mean 'unit'"),
        (json.dumps(TABLE_1 | {"\x1b[2J": 1}), "\\x1b[2J"),
    ],
    ids=["no file", "not JSON", "misspelt", "control characters"],
)
def test_solve_explains_a_bad_file(tmp_path, capsys, content, message):
    file = tmp_path / "model.json"
    if content is not None:
        file.write_text(content)
    assert main(["solve", str(file)]) == 2
    printed = capsys.readouterr()
    assert message in printed.err
    assert "\x1b" not in printed.err
    assert printed.out == ""


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "Choose another --port"),
        ({"solve_processes": 0}, "BASESTOCK_SOLVE_PROCESSES"),
        ({"redis_url": "tcp://:secret@127.0.0.1"}, "BASESTOCK_REDIS_URL"),
        ({"redis_url": "redis://127.0.0.1:secret"}, "BASESTOCK_REDIS_URL"),
        ({"data_dir": __file__}, "BASESTOCK_DATA_DIR"),
    ],
)
def test_serve_explains_why_it_cannot_start(tmp_path, settings, message):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = subprocess.run(
            [sys.executable, "-m", "service", "serve", "--port", str(taken.getsockname()[1])],
            cwd=ROOT,
            env=clean_environment(**{"data_dir": tmp_path} | settings),
            capture_output=True,
            text=True,
            timeout=60,
        )
    assert done.returncode == 2
    assert message in done.stderr
    assert "secret" not in done.stderr
    assert "Traceback" not in done.stderr


def test_reorder_points_and_tables_are_printed_with_rules(tmp_path, capsys):
    def printed(command, stage, *more, upstream=()):
        model = {"stages": [{"holding_cost": 1} | stage], "backorder_cost": 9}
        model["stages"] += [{"holding_cost": 0.5} | each for each in upstream]
        model |= {"demand": {"type": "poisson", "mean": 6}, "horizon": {"type": "average"}}
        (file := tmp_path / "model.json").write_text(json.dumps(model))
        assert main([command, str(file), *more]) == 0
        return capsys.readouterr().out

    assert "17 (reorder at 5)" in printed("solve", {"order_multiple": 12})
    assert "(reorder at " in printed("capacity", {"order_multiple": 12}, "24")
    table = printed("solve", {"min_order": 4, "order_multiple": 2}, upstream=[{"fixed_cost": 5}])
    orders = {int(cell.split("/")[0]) for cell in table.split() if re.fullmatch(r"\d+/\d+", cell)}
    assert {0, 4} <= orders <= {0, *range(4, 99, 2)}
