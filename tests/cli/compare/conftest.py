import json
import shutil

import polars as pl
import pytest

from fidelio import Scenario
from fidelio_warehouse import Warehouse
from tests.support.scenarios import EXAMPLES
from tests.support.warehouses import fidelio


@pytest.fixture(scope="session")
def compared_path(shared, sample_path):
    """The sample to 2030: the baseline (run 1) and three examples. Never write to it."""

    def make(path):
        shutil.copyfile(sample_path, path)
        for name in ("eu-carbon-tax", "eu-carbon-tax-kept", "border-adjustment"):
            scenario = Scenario.from_file(EXAMPLES / f"{name}.toml")
            Warehouse(path).run(scenario, until=2030, detail="summary")

    return shared("compared.duckdb", make)


@pytest.fixture
def compared_copy(compared_path, tmp_path):
    return shutil.copyfile(compared_path, tmp_path / "compared.duckdb")


@pytest.fixture
def compare(compared_path):
    def command(*arguments, warehouse=compared_path, exit_code=0):
        return fidelio("compare", *arguments, "--warehouse", warehouse, exit_code=exit_code)

    return command


@pytest.fixture
def figures(compare):
    def frame(*arguments, **options):
        records = json.loads(compare(*arguments, "--format", "json", **options).stdout)
        return pl.DataFrame(records, infer_schema_length=None)

    return frame
