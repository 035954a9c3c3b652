"""On random plants the books balance, the sheets add up, and a plain costing agrees."""

import os
import random

import numpy as np
import pytest
from pytest import approx

from millplan.results.costing.network import Links, Network
from tests.costing.costed import Costed
from tests.support.extended_plants import extended_plant
from tests.support.loop_plants import loop_plant
from tests.support.plain import fold
from tests.support.plain_costing import cost_sheets
from tests.support.random_plants import feasible_plant
from tests.support.real_plants import real_plant
from tests.support.restating import Restated

SEEDS = range(int(os.environ.get("SEEDS", 16)))


def with_costing(tables, seed):
    rng = random.Random(f"costing {seed}")
    perishes = any("shelf_life" in row for row in tables["materials"])
    draws = {
        ("materials", "initial_cost"): lambda: rng.uniform(-5, 60),
        ("material_times", "inv_loss"): lambda: rng.choice([0.1, 0.5, 1]),
        ("facility_times", "overhead"): lambda: rng.uniform(0, 400),
        ("activity_outputs", "byproduct"): lambda: rng.choice(["yes", "no"]),
    }
    for (table, field), draw in draws.items():
        for row in tables.get(table, []):
            if rng.random() < 0.4 and not (field == "inv_loss" and perishes):
                row[field] = draw()
    constituents = [row["constituent"] for row in tables.get("compositions", [])]
    allocation = rng.choice(["value", "price", "quantity", *constituents[:2]])
    tables.setdefault("settings", []).append({"key": "allocation", "value": allocation})
    return tables


@pytest.mark.parametrize("plant", [feasible_plant, extended_plant, loop_plant, real_plant])
def test_costing_agrees_with_a_plain_one(load, plant):
    compared = 0
    for seed in SEEDS:
        tables = with_costing(plant(seed), seed)
        result = load(tables).solve(explain=False)
        if result.status != "optimal":
            continue
        found, expected = Costed(result), cost_sheets(tables, result)
        assert expected is not None or "Used up in a closed loop" in str(found.books), seed
        if expected is None:
            continue
        compared += 1
        for material, line in found.lines.items():
            for period, time in enumerate(result.times):
                quantity, sheet = expected.get((fold(material), fold(time)), (0, {}))
                assert found.costing.quantity[line, period] == approx(quantity, abs=1e-8), seed
                if quantity:
                    ours = {
                        fold(name): cost for name, cost in found.sheet(material, period).items()
                    }
                    assert dict.fromkeys(sheet, 0) | ours == approx(sheet, abs=1e-7), seed
    assert compared >= len(SEEDS) / 3


def test_the_books_balance_in_any_units(load):
    for seed in SEEDS[::2]:
        plant = (feasible_plant, loop_plant)[seed % 4 // 2]
        result = load(Restated(plant(seed), seed).tables).solve()
        if plant is feasible_plant or result.status == "optimal":
            Costed(result)


@pytest.mark.parametrize("seed", range(5))
def test_a_tangled_network_is_solved_both_ways(seed):
    rng, size, periods = np.random.default_rng(seed), 150, 3
    source, target = rng.integers(size, size=(2, 900))
    links = Links(source, target, rng.random(900)).pick(source % periods <= target % periods)
    passed_on = np.bincount(links.source, links.share, size) * rng.choice([1.001, 1.2], size)
    links = links._replace(share=links.share / passed_on[links.source])
    matrix = np.eye(size)
    np.subtract.at(matrix, (links.target, links.source), links.share)
    network, inverse = Network(links, size, periods), np.linalg.inv(matrix)
    assert np.allclose(network.totals(np.eye(size)), inverse)
    assert np.allclose(network.reaching(np.arange(size)), inverse.T)
