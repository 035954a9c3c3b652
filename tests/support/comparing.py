"""Holding the product's result to the oracle's answer."""

import pytest

from tests.support import plain
from tests.support.audit import shown
from tests.support.restating import Restated, with_unused_penalty

PATIENCE = 60  # only so that a failure does not hang
# The result tables whose quantities are checked, and whose unit each is in. Projects are counted.
UNITS = {
    "materials": "material",
    "conversions": "from",
    "activities": "activity",
    "projects": None,
}


def agree(result, answer, seed):
    assert result.status == answer.status, (seed, result.reason, result.problems)
    best = answer.objective and pytest.approx(answer.objective, rel=1e-7, abs=1e-6)
    assert result.objective == best, seed
    for name, value in answer.measures.items():
        slack = 1e-5 if name == "utilization" else 1e-2
        assert result.measures[name] == pytest.approx(value, rel=1e-5, abs=slack), (seed, name)


def check_plan(tables, result, seed, restated=None):
    """Taken back to the plant's own units, the oracle allows the plan, at the same profit."""
    program = plain.formulate(tables, {})
    for table, row, name, value in shown(result):
        if table not in UNITS:
            continue
        if name not in program.bounds:
            assert value == 0, (seed, name)
            continue
        if restated and UNITS[table]:
            value /= restated.factor(UNITS[table], row)
        low, high = program.bounds[name]
        program.bounds[name] = max(low, value - 1e-6), min(high, value + 1e-6)
    found = program.maximise(program.objective)
    profit = result.measures["profit"] / (restated.measure("profit") if restated else 1)
    assert found and found.objective == pytest.approx(profit, rel=1e-6, abs=1e-2), seed


def check_in_other_units(load, tables, seed, span=8):
    """Returns the status."""
    answer, restated = plain.solve(tables), Restated(tables, seed, span)
    other = restated.tables
    if answer.status == "optimal" and seed % 2:
        other = with_unused_penalty(other, seed, restated)
    result = load(other).solve(explain=False, time_limit=PATIENCE)
    assert result.status == answer.status, (seed, result.reason, result.problems)
    for rank, (name, value) in enumerate(answer.measures.items()):
        found = result.measures[name] / restated.measure(name)
        best = pytest.approx(value, rel=1e-5 if rank else 1e-7, abs=1e-2 if rank else 1e-6)
        # The tolerance on earlier priorities can buy a little more of a later one.
        assert found == best or (rank and (found < value) == (name == "cost")), (seed, name)
    if result.status == "optimal":
        check_plan(tables, result, seed, restated)
    return result.status
