"""The input-output core against an independent library."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pymrio
import pytest
from numpy.testing import assert_allclose

from fidelio.block import Block
from fidelio.mathematics import ratio
from fidelio.models import choose_model
from fidelio.solver.instruments import Schedule
from fidelio.solver.system import Equations, System
from fidelio.solver.year import YearSolver
from tests.support.model import baseline_of, run
from tests.support.world_table import world_table


@pytest.fixture(params=["sample_economy", "real_economy"])
def economy(request):
    return request.getfixturevalue(request.param)


def output_with_demand_fixed(economy, base_year, extra):
    """The model's output when a last block overrides all final demand. Prices stay at 1."""
    use = {name: values[0] for name, values in base_year.values["product_use"].items()}
    inventories, final = economy.position("user", "inventories"), len(economy.axes["industry"])
    nothing = np.zeros_like(extra)
    parameters = {
        **economy.parameters,
        "output_stored": use["domestic"][..., inventories] + extra,
        "imports_stored": use["imports"][..., inventories],
        "output_drawn_share": nothing,
        "imports_drawn_share": nothing,
    }
    economy = replace(economy, parameters=parameters)

    class FixedDemand(Block):
        def spend(self, now, last):
            users = slice(final, inventories)
            now.product_use.quantity[..., users] = use["quantity"][..., users]

    model = choose_model()
    blocks = [block(economy) for block in (*model.classes, FixedDemand)]
    equations = Equations(economy, blocks)
    instruments = Schedule(economy, model, blocks, (), None).calibrated(0)
    system = System(equations, 0, equations.before_base_year(), instruments, (), ())
    _, solved, _ = YearSolver(system).solve(system, np.zeros(equations.size), instruments)
    assert_allclose(solved.industry.output_price, 1, 1e-9)
    return solved.industry.output


def test_output_multipliers(economy):
    base_year = baseline_of(economy, until=2014)
    output = base_year.values["industry"]["output"][0]
    system = world_table(economy, base_year).system()
    system.calc_system()
    assert_allclose(system.x.to_numpy()[: output.size, 0], output.ravel(), 1e-9, 1e-6)

    random = np.random.default_rng(1)
    product_output = base_year.values["product"]["output"][0]
    # Ending the draws on stocks is a demand too. Held fixed, one that is 150 times an industry's
    # output would turn that output negative while the solver searches.
    stored = base_year.values["product_use"]["domestic"][
        0, ..., economy.position("user", "inventories")
    ]
    draws = np.maximum(-stored, 0)
    for extra in (
        draws + product_output * random.uniform(0, 0.1, product_output.shape),
        draws + product_output * (product_output == product_output.max()) * 0.1,
    ):
        demand = np.einsum("rsg,rg->rs", economy.parameters["market_share"], extra).ravel()
        expected = system.L.to_numpy()[: output.size, : output.size] @ demand
        change = output_with_demand_fixed(economy, base_year, extra) - output
        assert_allclose(
            ratio(change - expected.reshape(output.shape), output + change), 0, atol=1e-8
        )


def with_emissions(table, direct, rest_intensity):
    system = table.system()
    rest = rest_intensity * pymrio.calc_x(system.Z, system.Y).to_numpy()[direct.size :, 0]
    emissions = pd.DataFrame([np.concatenate([direct.ravel(), rest])], ["co2"], table.labels)
    system.air = pymrio.Extension(name="air", F=emissions)
    system.calc_all()
    return system.air


def test_consumption_based_and_territorial_emissions(sample_economy, short_baseline):
    """In the baseline and under a carbon tax, so leakage, their difference, agrees too."""
    economy, baseline = sample_economy, short_baseline()
    body = '[[shock]]\ninstrument = "carbon_price"\nregions = ["EU"]\nset = { 2016 = 100 }'
    policy = run(economy, baseline, body)

    base = world_table(economy, baseline)
    multipliers = with_emissions(base, baseline.values["industry"]["co2"][0], 0).M.to_numpy()[0]
    exports = baseline.values["product"]["exports"][0]
    embodied = (multipliers @ base.per_export).reshape(exports.shape) * exports
    rest = ratio(embodied.sum(axis=0), exports.sum(axis=0))
    rest *= economy.parameters["world_intensity_trend"][5]

    for simulation in (baseline, policy):
        macro = {name: values[5] for name, values in simulation.values["macro"].items()}
        table = world_table(economy, simulation, 5)
        air = with_emissions(table, simulation.values["industry"]["co2"][5], rest)
        regions = list(economy.axes["region"])
        expected = air.D_cba_reg[regions].to_numpy()[0] + macro["household_co2"]
        assert_allclose(macro["co2_footprint"], expected, 1e-7)
        territorial = air.D_pba_reg[regions].to_numpy()[0] + macro["household_co2"]
        assert_allclose(macro["co2"], territorial, 1e-9)
