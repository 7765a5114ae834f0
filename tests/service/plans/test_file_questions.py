"""All the questions on both files come at once, and their answers can be pasted and kept."""

import csv
import io
import json
import subprocess
from datetime import date, timedelta

import pytest

from service.cli import main

STATUS = "Buyer's $status"
ITEMS = "item;stock;holding cost\nA1;4;1.500\n"


def sales(weeks=20):
    days = [date(2026, 6, 1) + timedelta(weeks=week) for week in range(weeks)]
    return f"item;date;quantity;{STATUS};email\n" + "".join(
        f"A1;{day};1.200;Shipped;ann{at}@example.com\nA1;{day};7.000;Parked;bo{at}@example.com\n"
        for at, day in enumerate(days)
    )


def test_the_routes_ask_everything_at_once(service):
    files = {"sales": ("s.csv", sales().encode()), "items": ("i.csv", ITEMS.encode())}
    for reply, fields in (
        (service.http.post("/demand/history", content=sales()), {"keep", "decimal"}),
        (service.http.post("/plans", files=files), {"keep", "decimal", "items_decimal"}),
    ):
        errors = reply.json()["errors"]
        assert {error["field"] for error in errors} == fields
        assert all(e["params"]["choices"] and "item" in e["params"]["header"] for e in errors)
        assert "@example.com" not in reply.text


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sales.csv").write_text(sales())
    (tmp_path / "items.csv").write_text(ITEMS)
    return ["plan", "sales.csv", "items.csv", "--as-of", "2026-10-26", "--answers", "answers.json"]


def refusal(command, capsys):
    assert main(command) == 2
    return capsys.readouterr().err


def test_printed_flags_paste_into_a_shell_and_serve_next_week(command, tmp_path, capsys):
    asked = refusal(command, capsys)
    assert "@example.com" not in asked
    offered = [line.strip() for line in asked.splitlines() if line.strip().startswith("--")]
    chosen = [line for line in offered if line.endswith(("=comma", "=Shipped'"))]
    assert all(asked.count(flag) > 1 for flag in chosen)  # The sentences quote them too.
    shell = ["sh", "-c", "printf '%s\\n' " + " ".join(chosen)]
    flags = subprocess.run(shell, capture_output=True, text=True, check=True).stdout.splitlines()
    assert main([*command, *flags]) == 0
    assert json.loads((tmp_path / "answers.json").read_text()) == {
        "format": "basestock-answers",
        "version": 1,
        "answers": {"decimal": "comma", "keep": f"{STATUS}=Shipped", "items_decimal": "comma"},
    }
    capsys.readouterr()
    (tmp_path / "sales.csv").write_text(sales(weeks=21))
    assert main(command) == 0
    (row,) = csv.DictReader(io.StringIO(capsys.readouterr().out))
    assert float(row["forecast"]) == pytest.approx(1200, rel=0.02)


def test_answers_of_another_version_are_refused_and_left_whole(command, tmp_path, capsys):
    later = json.dumps({"format": "basestock-answers", "version": 2, "answers": {}})
    (tmp_path / "answers.json").write_text(later)
    assert "answers.json" in refusal(command, capsys)
    assert (tmp_path / "answers.json").read_text() == later
