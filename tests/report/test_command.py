"""What `fidelio report` chooses and refuses; no browser is needed."""

import base64
import shutil
import tomllib
from importlib.resources import files

import numpy as np
import pytest

from fidelio.models import BLOCKS
from fidelio_cli.report import results
from tests.support.reports import HOSTILE, data_of, write
from tests.support.warehouses import edit, fidelio, rows


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["carbon-tx"], "Did you mean 'carbon-tax'?"),
        (["carbon-tax", "--region", "XAK"], "XAL"),
        (["carbon-tax", "--year", "2051"], "choose from 2015 to 2050"),
        (["carbon-tax", "--model", "dynk"], "Stored are carbon-tax@1 (fidelio3)"),
        ([HOSTILE, "1"], "Give it a report of its own"),
        (["prices", "--against", "baseline"], "Leave out --against"),
        (["carbon-tax", "--output", "report.pdf"], "end report.pdf in .html"),
        (["carbon-tax", "--output", "missing/report.html"], "does not exist"),
    ],
)
def test_bad_input_leaves_an_earlier_report_alone(
    varied_path, tmp_path, monkeypatch, arguments, message
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "report.html").write_text("earlier")
    assert message in fidelio("report", *arguments, "--warehouse", varied_path, exit_code=2).stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_against_another_run(varied_path, tmp_path):
    file = write(varied_path, tmp_path, "carbon-tax", "--against", HOSTILE, "--year", "2025")
    data, text = data_of(file), file.read_text("utf-8")
    assert data["reference"] == f"{HOSTILE}@1" and data["sweeps"] == []
    assert HOSTILE not in text and "were solved with different models" in text

    macro = data["tables"]["macro"]
    shape = len(macro["variables"]), len(data["areas"]), len(macro["years"])
    stored = base64.b64decode(data["arrays"][macro["cubes"][0]["difference"]])
    gdp = np.frombuffer(stored, "<f4").reshape(shape)[macro["variables"]["gdp_real"]["position"]]
    query = "SELECT sum(gdp_real) FROM results.macro WHERE year = 2026 AND scenario = ?"
    [(own,)], [(other,)] = (rows(varied_path, query, name) for name in ("carbon-tax", HOSTILE))
    assert (data["areas"][0]["code"], macro["years"][-1]) == ("ALL", 2026)
    assert gdp[0, -1] == pytest.approx(own - other, rel=1e-6)


def test_a_sweep_stands_for_its_policy_or_else_its_middle_member(varied_path, tmp_path):
    data = data_of(write(varied_path, tmp_path, "prices", "baseline@1"))
    assert [subject["runId"] for subject in data["subjects"]] == [2]
    assert [sweep["id"] for sweep in data["sweeps"]] == ["prices@1"]

    path = shutil.copyfile(varied_path, tmp_path / "copy.duckdb")
    edit(path, "UPDATE store.run SET code_version = 'older' WHERE run_id = 2")
    assert data_of(write(path, tmp_path, "carbon-tax"))["sweeps"] == []
    file = write(path, tmp_path, "prices")
    query = "SELECT round(max(carbon_price), 6) FROM history.macro WHERE run_id = ?"
    assert rows(path, query, data_of(file)["subjects"][0]["runId"]) == [(40,)]
    assert "are those of one member" in file.read_text("utf-8")


@pytest.mark.parametrize(
    ("most", "years"),
    [
        (30_000, [2025, 2030, 2033, 2035, 2040, 2045, 2050]),
        (22_000, [2025, 2030, 2033, 2040, 2050]),
    ],
)
def test_years_thin_out_to_keep_the_file_small(solved_path, tmp_path, monkeypatch, most, years):
    """A year of industries takes 2,352 numbers, and the macro paths about 9,000 in all."""
    monkeypatch.setattr(results, "MOST_NUMBERS", most)
    data = data_of(write(solved_path, tmp_path, "carbon-tax", "--year", "2033"))
    assert data["years"] == years
    assert sum(len(base64.b64decode(array)) // 4 for array in data["arrays"]) <= most


def test_limits_name_blocks_that_exist():
    text = (files("fidelio_cli.report") / "limits.toml").read_text("utf-8")
    for limit in tomllib.loads(text)["limit"]:
        for slot, blocks in limit.get("blocks", {}).items():
            assert set(blocks) <= set(BLOCKS[slot])
