"""Activities as steps: what a run costs, and how its outputs share that."""

import numpy as np

from millplan.common.arrays import Floats, Indices
from millplan.data.snapshot import Snapshot
from millplan.data.view import has_family, uses
from millplan.lp.facilities import TAKE_CAPACITY, blended, capacity_taken, on_arrival
from millplan.results.costing.changeovers import changeover_costs, to_runs
from millplan.results.costing.charges import BYPRODUCTS, Accounts, Charge
from millplan.results.costing.steps import Input, Output, Steps, is_noise, line_sums, ratio
from millplan.schema import families as f
from millplan.schema import tables as t
from millplan.schema.fields import Table
from millplan.schema.names import fold


def run_steps(accounts: Accounts, marginal_values: Floats) -> tuple[Steps, Floats]:
    """The steps, and by period the overhead and outsourcing of facilities that stand idle."""
    data, level = accounts.data, accounts.values(f.LEVEL)
    products, byproducts = _outputs(accounts, marginal_values)
    assert byproducts.fixed is not None
    credit = Charge(
        BYPRODUCTS.name,
        accounts.source_numbers(f.LEVEL, BYPRODUCTS),
        -line_sums(byproducts.line, byproducts.fixed.amount, len(level)),
    )
    facility, source = data.line_numbers(t.ACTIVITIES, "facility"), accounts.source_numbers(f.LEVEL)
    fixed_costs = {
        f.OUTSOURCING.name: accounts.total(f.VENDORED),
        "overhead": data.arrays(t.FACILITY_TIMES)["overhead"],
    }
    use = _capacity_used(accounts)
    whole_use = line_sums(facility, use, len(data.lines(t.FACILITY_TIMES)))
    idle = is_noise(whole_use)
    part = ratio(use, np.where(idle, 0.0, whole_use)[facility])
    spread = [Charge(label, source, part * cost[facility]) for label, cost in fixed_costs.items()]
    changes = []
    if f.CHANGE in accounts.money:
        changes.append(Charge("changeovers", source, changeover_costs(accounts)))
    steps = Steps(
        f.LEVEL,
        data.arrays(t.ACTIVITIES).shape,
        [_inputs(accounts)],
        [products, byproducts],
        [*accounts.charges(f.LEVEL), *changes, *spread, credit],
    )
    return steps, (idle * sum(fixed_costs.values())).sum(axis=0)


def _capacity_used(accounts: Accounts) -> Floats:
    """By each activity, with its set-up and the change to it."""
    data = accounts.data
    use = np.zeros(data.arrays(t.ACTIVITIES).shape)
    for family, field in TAKE_CAPACITY.items():
        if family is f.LEVEL or (has_family(data, family) and uses(data, family.table, field)):
            own = capacity_taken(data, family) * accounts.values(family)
            use += to_runs(data, own) if family is f.CHANGE else own
    return use


def _recipe(accounts: Accounts, table: Table) -> tuple[Indices, Indices, Floats]:
    """Each row's activity, its material, and its amount times the level."""
    data = accounts.data
    activity, material = (data.line_numbers(table, each) for each in ("activity", "material"))
    amounts = data.arrays(table)["amount"] * data.applies(table)
    return activity, material, amounts * accounts.values(f.LEVEL)[activity]


def _inputs(accounts: Accounts) -> Input:
    activity, material, quantity = _recipe(accounts, t.ACTIVITY_INPUTS)
    if (mixes := blended(accounts.data, t.ACTIVITY_INPUTS)).any():
        quantity = np.where(mixes, accounts.values(f.MIXED), quantity)
    return Input(activity, material, quantity)


def _outputs(accounts: Accounts, marginal_values: Floats) -> tuple[Output, Output]:
    """The products, which share the run's cost, and the by-products, which have their price."""
    data = accounts.data
    activity, material, quantity = _recipe(accounts, t.ACTIVITY_OUTPUTS)
    arrival = on_arrival(data, np.indices(quantity.shape)[1], lost=len(data.times))
    prices = np.nan_to_num(data.arrays(f.SOLD.table)[f.SOLD.price])
    aside = quantity * data.arrays(t.ACTIVITY_OUTPUTS)["byproduct"]
    main = quantity - aside

    def of_the_run(amounts: Floats) -> Floats:
        return line_sums(activity, amounts, len(data.lines(t.ACTIVITIES)))[activity]

    weights = main * on_arrival(data, _bases(data, marginal_values, prices)[material], lost=0)
    weights = np.where(of_the_run(weights) > 0, weights, main)
    shares = ratio(weights, of_the_run(weights))
    value = Charge(
        BYPRODUCTS.name,
        accounts.source_numbers(f.LEVEL, BYPRODUCTS)[activity],
        aside * on_arrival(data, prices[material], lost=0),
    )
    return (
        Output("made", activity, material, main, arrival, shares),
        Output("by-product", activity, material, aside, arrival, np.zeros(aside.shape), value),
    )


def _bases(data: Snapshot, marginal_values: Floats, prices: Floats) -> Floats:
    """What a unit of each material weighs in sharing a joint cost, by period."""
    allocation = fold(data.setting("allocation"))
    usual = {"value": marginal_values, "price": prices, "quantity": np.ones(prices.shape)}
    if allocation in usual:
        return usual[allocation].clip(min=0)
    analyses = data.arrays(t.COMPOSITIONS)
    low, high = analyses["min"], analyses["max"]
    contents = np.where(np.isfinite(high), (low + high) / 2, low) * analyses.exists
    rows = analyses.keys[:, 1] == data.records[t.CONSTITUENTS.name].by_name[allocation, None]
    materials = data.line_numbers(t.COMPOSITIONS, "material")
    return line_sums(materials[rows], contents[rows], len(prices))
