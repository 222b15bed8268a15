import pytest

from fidelio import Scenario
from fidelio.economy import Economy

REGIONS = ("DEU", "ESP", "GRC", "USA")
INDUSTRIES = ("B", "C10-C12", "C24", "D35", "F")


@pytest.fixture
def economy():
    """Labels only, which is all that resolving needs."""
    return Economy(
        years=tuple(range(2014, 2051)),
        axes={
            "region": REGIONS,
            "partner": (*REGIONS, "ROW"),
            "industry": INDUSTRIES,
            "product": INDUSTRIES,
            "energy_product": ("B", "D35"),
            "user": (*INDUSTRIES, "households", "government", "exports"),
            "emitter": (*INDUSTRIES, "households"),
            "gas": ("CO2", "CH4", "N2O"),
            "category": ("food", "fuel", "public_transport"),
        },
        groups={
            "region": {"EU": REGIONS[:3]},
            "industry": {"C": ("C10-C12", "C24")},
            "product": {"C": ("C10-C12", "C24")},
        },
        parameters={},
        coefficients={},
    )


@pytest.fixture
def resolve(economy):
    return lambda body, until=None: Scenario.from_toml(f'name = "test"\n{body}').resolve(
        economy, until
    )


@pytest.fixture
def write(tmp_path):
    def file(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return file
