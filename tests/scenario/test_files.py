"""Scenarios on disk: encodings, `extends`, and paths kept in other files."""

from itertools import product

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from fidelio import Scenario
from fidelio.errors import InputError
from fidelio.scenario.overlaps import subtract
from tests.support.scenarios import labels, shock, target

TAX = shock("carbon_price", 'regions = ["EU"]', "set = { 2025 = 50 }")
EXTENDS = 'extends = "parent.toml"\n'


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows(write, encoding):
    text = f'name = "taxe-française"\n{TAX}'
    saved = write("tax.toml", text.replace("\n", "\r\n").encode(encoding))
    assert (
        Scenario.from_file(saved) == Scenario.from_toml(text) == Scenario.from_toml("\ufeff" + text)
    )


def test_the_file_gives_the_name_and_is_named_in_errors(write, economy):
    scenario = Scenario.from_file(write("my-tax.toml", TAX.replace("EU", "EEU")))
    assert scenario.name == Scenario.from_toml(scenario.text).name == "my-tax"
    with pytest.raises(InputError, match=r"my-tax.toml, line 1 \(shock 1\): unknown region"):
        scenario.resolve(economy)


def test_a_missing_file_suggests_its_neighbour(write):
    with pytest.raises(InputError, match=r"Did you mean .*carbon-tax.toml"):
        Scenario.from_file(write("carbon-tax.toml", TAX).with_name("carbon_tax"))


def test_extends_inherits_all_but_the_name(write):
    settings = 'armington = "wiod"\nbaseline = "slow"\n[blocks]\ninvestment = "stock"\n'
    write(
        "shared/parent.toml",
        f'name = "p"\ndescription = "d"\n{settings}{TAX}[recycle]\ntransfers = 1',
    )
    own = 'baseline = "baseline"\n[blocks]\ngovernment = "balance"\n'
    child = Scenario.from_file(write("child.toml", f"extends = 'shared\\parent.toml'\n{own}"))
    assert (child.name, child.description, child.armington) == ("child", "", "wiod")
    assert child.baseline_name is None
    assert child.blocks == {"investment": "stock", "government": "balance"}
    assert (len(child.shocks), child.recycling[0].shares) == (1, {"transfers": 1})


@pytest.mark.parametrize(
    ("own", "expected"), [("income_tax = 0.5", [{"income_tax": 0.5}]), ("", [])]
)
def test_a_childs_recycling_takes_the_place_of_the_parents(write, own, expected):
    write("parent.toml", f"{TAX}[recycle]\ntransfers = 1")
    child = Scenario.from_file(write("child.toml", f"{EXTENDS}[recycle]\n{own}"))
    assert [entry.shares for entry in child.recycling] == expected


def test_a_childs_shock_replaces_the_parents_on_the_cells_they_share(write, economy):
    write("parent.toml", TAX)
    own = shock("carbon_price", 'regions = ["DEU"]', 'users = ["households"]', "set = { 2030 = 9 }")
    child = Scenario.from_file(write("child.toml", EXTENDS + own))
    for scenario in (child, Scenario.from_toml(child.text)):
        prices = np.zeros(economy.shape("region", "emitter", "gas"))
        for one in scenario.resolve(economy).shocks:
            prices[np.ix_(*one.cells)] += max(one.path.values())
        expected = np.zeros_like(prices)
        expected[:3, :, 0] = 50
        expected[0, -1, 0] = 9
        assert (prices == expected).all()


def test_the_rest_of_a_divided_amount_keeps_its_part(write, economy):
    write(
        "parent.toml",
        shock("investment_programme", 'products = ["C", "D35", "F"]', "add = { 2025 = 400 }"),
    )
    own = shock("investment_programme", 'products = ["F"]', "add = { 2025 = 7 }")
    rest, _ = Scenario.from_file(write("child.toml", EXTENDS + own)).resolve(economy).shocks
    assert (labels(economy, rest)["product"], rest.path) == (["C10-C12", "C24", "D35"], {2025: 300})


def test_a_childs_target_replaces_the_parents(write, economy):
    cap = target("co2", "carbon_price", 'regions = ["EU"]', "multiply = { 2030 = 0.8 }")
    child = write("child.toml", EXTENDS + cap.replace("EU", "ESP").replace("0.8", "0.5"))
    write("parent.toml", cap)
    targets = Scenario.from_file(child).resolve(economy).targets
    assert [(np.concatenate(one.units).tolist(), one.path[2030]) for one in targets] == [
        ([0, 2], 0.8),
        ([1], 0.5),
    ]
    write("parent.toml", cap + "together = true")
    with pytest.raises(InputError, match="only some of the regions"):
        Scenario.from_file(child).resolve(economy)


def test_errors_of_extends(write):
    child = write("child.toml", EXTENDS)
    with pytest.raises(InputError, match=r"child.toml, line 1: there is no file .*parent.toml"):
        Scenario.from_file(child)
    write("parent.toml", 'extends = "./child.toml"')
    with pytest.raises(InputError, match=r"child.toml extends parent.toml extends child.toml"):
        Scenario.from_file(child)
    write("parent.toml", TAX.replace("50", "nan"))
    with pytest.raises(InputError, match=r"parent.toml, line 4"):
        Scenario.from_file(child)


BOXES = st.tuples(*[st.sets(st.integers(0, 3), min_size=1).map(sorted).map(np.array)] * 3)


@settings(max_examples=50, derandomize=True, deadline=None, database=None)
@given(BOXES, st.lists(BOXES, max_size=3))
def test_subtracting_boxes_agrees_with_sets(box, others):
    expected = set(product(*box)).difference(*(product(*other) for other in others))
    assert sorted(cell for piece in subtract(box, others) for cell in product(*piece)) == sorted(
        expected
    )


def path_from(write, content, source='"path.csv"', instrument="carbon_price"):
    write("path.csv", content)
    return Scenario.from_file(write("tax.toml", shock(instrument, f"set = {source}")))


@pytest.mark.parametrize(
    "content",
    [
        "year,price\n2025,50.5\n2030,100\n",
        "\ufeffCarbon prices\r\n\r\nPrice;Year\r\n"
        "100;2030\r\n50,5;2025\r\n;2027\r\n\r\nSource: ours\r\n",
        "YEAR\teuros\n2025\t 50.5 \n2030\t100\n".encode("utf-16"),
    ],
)
def test_a_path_from_a_csv_file(write, content):
    scenario = path_from(write, content)
    assert scenario.shocks[0].path == {2025: 50.5, 2030: 100}
    assert "path.csv" not in scenario.text


def test_a_path_from_a_column_of_a_worksheet(write, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "paths.xlsx") as workbook:
        workbook.add_worksheet("Notes").write_row(0, 0, ["About these paths"])
        sheet = workbook.add_worksheet("Prices")
        for row, cells in enumerate([["Year", "Low", "High"], [2025, 1, 50], [2030, 2, 100]]):
            sheet.write_row(row, 0, cells)
    scenario = path_from(write, "", '{ file = "paths.xlsx", sheet = "prices", column = "high" }')
    assert scenario.shocks[0].path == {2025: 50, 2030: 100}


def test_a_column_for_each_region(write, economy):
    content = "year,DEU,es\n2025,5%,\n2030,250%,0.1\n"
    scenario = path_from(write, content, '{ file = "path.csv", by = "regions" }', "tariff")
    for one in (scenario, Scenario.from_toml(scenario.text)):
        assert [
            (labels(economy, found)["region"], found.path) for found in one.resolve(economy).shocks
        ] == [
            (["DEU"], {2025: 0.05, 2030: 2.5}),
            (["ESP"], {2030: 0.1}),
        ]


@pytest.mark.parametrize(
    ("content", "source", "expected"),
    [
        (
            "year,a\n2025,1\n2025,2\n",
            '"path.csv"',
            "path.csv, row 3, column A: 2025 is also in row 2",
        ),
        ("year,a\n2025,1\n2030,NaN\n", '"path.csv"', "path.csv, row 3, column B"),
        ("year,a\n2025,1\n2030,much\n", '"path.csv"', "path.csv, row 3, column B"),
        ("year,a\n2025,1\n2030\n", '"path.csv"', "path.csv, row 3"),
        ("year,a\n25,1\n", '"path.csv"', "25 is not a year"),
        ("year,a\n2025,\n", '"path.csv"', "the column is empty"),
        ("year,a\n2025,-1\n", '"path.csv"', "in 2025, -1 is out of range"),
        ("2025,1\n2030,2\n", '"path.csv"', "no column is headed year"),
        ("year,low,high\n2025,1,2\n", '"path.csv"', "several columns besides year (low, high)"),
        ("year,low\n2025,1\n", '{ file = "path.csv", column = "lwo" }', "unknown column 'lwo'"),
        ("year,a\n2025,1\n", '{ file = "path.csv", colum = "a" }', "Did you mean column?"),
        ("year,a\n2025,1\n", '{ file = "path.csv", by = "region" }', "carbon_price has no region"),
        ("", '"other.csv"', "there is no file"),
    ],
)
def test_a_bad_path_file(write, content, source, expected):
    with pytest.raises(InputError) as error:
        path_from(write, content, source)
    assert expected in str(error.value)
    assert "tax.toml, line" in str(error.value)
