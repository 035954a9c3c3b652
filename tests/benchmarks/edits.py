"""One edit to new results, saved."""

import random
from statistics import median

import millplan
from millplan.lp.generate import generate
from millplan.solver.patch import patches_between
from tests.benchmarks.bench import timed
from tests.benchmarks.isolated import isolated
from tests.benchmarks.report import VERDICT, agree, duration, heading, row, verdict

NUMBERS = (
    ("material_times", ("material",), "buy_price"),
    ("material_times", ("material",), "sell_price"),
    ("material_times", ("material",), "sell_max"),
    ("facility_times", ("facility",), "cap_max"),
    ("activities", ("facility", "activity"), "rate"),
)


def seeded_edits(plan, count=30):
    """`(table, columns)` for `plan.set`: one number in one period, moved by up to a fifth."""
    rng, edits = random.Random(1), []
    times = [each["time"] for each in plan.data.rows("times")]
    for number in range(count):
        table, keys, field = NUMBERS[number % len(NUMBERS)]
        old = rng.choice([each for each in plan.data.rows(table) if each.get(field)])
        columns = {key: old[key] for key in keys} | {"time": old.get("time") or rng.choice(times)}
        edits.append((table, columns | {field: round(old[field] * rng.uniform(0.8, 1.2), 3)}))
    return edits


def bare_resolves(path, edits):
    """CBC's seconds and objective for each edit, with nothing else on the clock. Run isolated."""
    from millplan.solver.cbc import CbcModel

    with millplan.open(path) as plan:
        model = generate(plan._session.current())
        program, held, found = model.program, CbcModel(model.program), []
        held.solve(plan._solving.basis_for().fitted_to(model))
        held.model.optimize(relax=True)
        for table, columns in edits:
            plan.set(table, **columns)
            before, program = program, generate(plan._session.current()).program
            for patch in patches_between(before, program):
                held.apply(patch)
            found.append((timed(held.model.optimize, relax=True)[0], -held.model.objective_value))
    return found


def run(bench):
    heading("Plant", "millplan, median", "Worst", "CBC's re-solve, median", "Worst", *VERDICT)
    detours = []
    for plant in bench.plants:
        with millplan.open(bench.solved(plant)) as plan:
            edits = seeded_edits(plan)
            plan.solve()
            ours = [timed(_update, plan, *edit) for edit in edits]
            detours.append((plant, *_to_infeasible_and_back(plan)))
        theirs = isolated(bare_resolves, bench.solved(plant), edits)
        for (_, result), (_, objective) in zip(ours, theirs, strict=True):
            agree("CBC's re-solve", result.objective, objective)
        ours, theirs = ([seconds for seconds, _ in runs] for runs in (ours, theirs))
        figures = (duration(pick(runs)) for runs in (ours, theirs) for pick in (median, max))
        row(plant, *figures, *verdict(median(ours), median(theirs), 2))
    heading("Plant", "An edit that leaves no feasible plan", "Undoing it")
    for plant, *seconds in detours:
        row(plant, *map(duration, seconds))


def _update(plan, table, columns):
    plan.set(table, **columns)
    return plan.solve(explain=False)


def _to_infeasible_and_back(plan):
    order = {"material": "finish 3A", "time": "W02", "sell_min": 1e6, "sell_max": 1e6}
    there, broken = timed(_update, plan, "material_times", order)
    back, mended = timed(lambda: plan.undo() and plan.solve())
    assert (broken.status, mended.status) == ("infeasible", "optimal")
    return there, back
