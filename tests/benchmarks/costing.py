"""Costing a plan, against its cold solve."""

import numpy as np

import millplan
from millplan.results.costing.plan_costs import cost_plan
from tests.benchmarks.bench import timed
from tests.benchmarks.report import VERDICT, agree, duration, heading, row, verdict


def run(bench):
    heading("Plant", "Cold solve", "Unit costs and books", *VERDICT, "One sheet", "All sheets")
    for plant in bench.plants:
        cold, _ = bench.cold_solve(plant)
        ours, one, every = np.median([_measured(bench, plant) for _ in range(bench.repeats)], 0)
        cells = duration(cold), duration(ours), *verdict(ours, cold, 0.1)
        row(plant, *cells, duration(one), duration(every))


def _measured(bench, plant):
    with millplan.open(bench.solved(plant)) as plan:
        result = plan.result
        assert not result.stale
        seconds, costing = timed(cost_plan, result._data, result._outcome)
    more, books = timed(costing.books)
    agree("What is accounted for", books.put_in, books.accounted_for)
    best_seller = int(costing.sold.sum(axis=1).argmax())
    return seconds + more, timed(costing.sheet, best_seller)[0], timed(costing.sheets)[0]
