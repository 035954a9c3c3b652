"""Published and checked figures. tests/reference/README.md credits the published ones."""

import json

import pytest

import millplan
from tests.support.plans import REFERENCE

SOLVABLE = [
    "ampl-steel", "factory-planning", "mexico-steel", "six-terms", "zero-is-a-price", "odd-names",
    "oversold", "money-pump", "food-blending", "tiers-and-heats", "refinery", "alloy", "lot-sizing",
    "quantity-discount", "recycled-solvent", "bottle-and-trucks", "one-product-grams",
]  # fmt: skip


@pytest.fixture(scope="module")
def solve():
    with millplan.open(REFERENCE / "odd-names") as plan:

        def solved(folder):
            millplan.import_data(folder, plan, mode="replace")
            return plan.solve(regenerate=True)

        yield solved


@pytest.mark.parametrize("name", SOLVABLE)
def test_reference(solve, name):
    expected = json.loads((REFERENCE / name / "expected.json").read_text(encoding="utf-8"))
    result = solve(REFERENCE / name)
    assert result.status == expected["status"]
    for money, statement in expected.get("summary", {}).items():
        assert result.summary[money] == pytest.approx(statement)
    if result.status == "optimal":
        assert result.objective == pytest.approx(expected["objective"], rel=1e-9)
        shown = {row[key] for row in result.table("materials") for key in ("material", "time")}
        assert shown >= set(expected.get("mentions", []))


@pytest.mark.parametrize(
    ("name", "profit"),
    [("bakery", 1_176), ("dairy", 3_227_589), ("steel", 664_317_831), ("foundry", 693_759)],
)
def test_example(solve, name, profit):
    result = solve(millplan.examples()[name])
    assert (round(result.objective), result.problems) == (profit, [])
