"""One edit to a steady plan, saved."""

from statistics import median

import millplan
from tests.benchmarks.bench import timed
from tests.benchmarks.edits import seeded_edits
from tests.benchmarks.report import agree, duration, heading, row

WAYS = {
    "any best plan": (False, {}),
    "least stock": (False, {"steady": "yes"}),
    "nearest to the accepted": (True, {}),
    "giving up 0.1%": (True, {"steady_share": 0.001}),
}


def run(bench):
    heading("Plant", "Wanted", "Median", "Worst", "Ratio to any best plan", "Decisions changed")
    for plant in bench.plants:
        found = {way: _updates(bench.solved(plant), *own) for way, own in WAYS.items()}
        plain = found["any best plan"]
        for way, runs in found.items():
            for (_, result), (_, best) in zip(runs, plain, strict=True):
                own = result.steadiness.best if result.steadiness else result.objective
                agree("any best plan", own, best.objective)
            seconds, last = [each for each, _ in runs], runs[-1][1].steadiness
            ratio = median(seconds) / median(each for each, _ in plain)
            changed = "" if last is None or last.change is None else f"{last.decisions:,}"
            figures = (duration(pick(seconds)) for pick in (median, max))
            row(plant, way, *figures, f"{ratio:.1f}", changed)


def _updates(path, accepted, settings):
    with millplan.open(path) as plan:
        if accepted:
            plan.steady.accept()
        if settings:
            plan.set("settings", **settings)
        plan.solve()

        def update(table, columns):
            plan.set(table, **columns)
            return plan.solve(explain=False)

        return [timed(update, *edit) for edit in seeded_edits(plan, 10)]
