import json
import subprocess
import sys
from datetime import date
from decimal import Decimal

from fidelio_cli.options import Format
from fidelio_cli.output import print_rows

ROWS = [("=1+1", -0.001, None), ("[bold]é", 1234567.8, 2030)]


def test_a_table_aligns_and_rounds(capsys):
    print_rows(["name", "value", "year"], ROWS, decimals=1)
    assert capsys.readouterr().out.splitlines() == [
        "name           value  year",
        "-------  -----------  ----",
        "=1+1             0.0",
        "[bold]é  1,234,567.8  2030",
    ]


def test_a_terminal_wraps_text_and_cuts_nothing(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    print_rows(["text", "number"], [("word " * 20, 1)])
    text = capsys.readouterr().out
    assert max(map(len, text.splitlines())) == 40 and text.count("word") == 20


def test_csv_keeps_all_digits_and_defuses_formulas(capsys):
    print_rows(["name", "value", "year"], ROWS, Format.CSV, decimals=1)
    assert capsys.readouterr().out == "name,value,year\n'=1+1,-0.001,\n[bold]é,1234567.8,2030\n"


def test_json_is_valid_whatever_the_cells(capsys):
    print_rows("abc", [(float("nan"), Decimal("1.5"), date(2030, 1, 1))], Format.JSON)
    assert json.loads(capsys.readouterr().out) == [{"a": None, "b": 1.5, "c": "2030-01-01"}]


def test_starting_the_command_line_imports_nothing_heavy():
    code = "import sys, fidelio_cli.app; print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert not {"numpy", "polars", "duckdb", "scipy", "pandas"} & set(modules.stdout.split())
