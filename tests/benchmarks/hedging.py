"""A hedge across 20 cases of `paper`, against HiGHS on the same program."""

import random
import shutil
from math import inf

import millplan
from millplan.lp.extensive_form import extensive_form
from millplan.lp.generate import generate
from millplan.lp.shared_decisions import SharedDecisions
from millplan.solver import highs
from tests.benchmarks.bench import timed
from tests.benchmarks.isolated import isolated, peak_memory
from tests.benchmarks.report import agree, duration, heading, megabytes, met, row

COUNTS = (5, 10, 20)
SHARED_PERIODS = 2
LINEAR = 1.25
"""How much more memory a further case may take from 10 to 20 cases than from 5 to 10."""


def run(bench):
    path = bench.unsolved("paper")
    names = _add_cases(path, COUNTS[-1])
    heading("Cases", "Aim", "Hedge", "HiGHS", "Limit", "Result", "Peak memory")
    peaks = []
    for count, worst in (*((each, False) for each in COUNTS), (COUNTS[-1], True)):
        unsolved = shutil.copyfile(path, bench.new_path())
        seconds, objective, peak = isolated(_hedge, unsolved, names[:count], worst)
        theirs, optimum = isolated(_by_highs, path, names[:count], worst)
        agree("HiGHS", objective, optimum)
        limit = 1.5 * theirs + 1
        times = map(duration, (seconds, theirs, limit))
        row(count, "worst" if worst else "average", *times, met(seconds <= limit), megabytes(peak))
        peaks.append(peak)
    early, late = ((peaks[at + 1] - peaks[at]) / (COUNTS[at + 1] - COUNTS[at]) for at in (0, 1))
    verdict = met(late <= LINEAR * early)
    print(f"\nA further case takes {megabytes(early)}, and then {megabytes(late)}: {verdict}.")


def _add_cases(path, count):
    """After the shared periods, each price and demand is up to a fifth higher or lower."""
    rng, names = random.Random(1), [f"future {each}" for each in range(count)]
    with millplan.open(path) as plan:
        data = plan.data
        later = data.times[SHARED_PERIODS:]
        lines = [
            [millplan.Place("material_times", key, field, time) for time in later]
            for key in data.keys("materials")
            for field in ("buy_price", "sell_price", "sell_max")
        ]
        for name in names:
            plan.cases.new(name)
            plan.case = name
            with plan.edit() as edit:
                for places in lines:
                    factor = rng.uniform(0.8, 1.2)
                    for place in (
                        each for each in places if 0 < (data.cell(each).value or 0) < inf
                    ):
                        edit.put(place, round(factor * data.cell(place).value, 3))
    return names


def _hedge(path, names, worst):
    hedge = millplan.hedge  # imported before the clock starts, as HiGHS is
    with millplan.open(path) as plan:
        until = plan.data.times[SHARED_PERIODS - 1]
        seconds, found = timed(hedge, plan, dict.fromkeys(names, 1), until=until, worst=worst)
    return seconds, found.objective, peak_memory()


def _by_highs(path, names, worst):
    with millplan.open(path) as plan:
        tree = plan._session.case_tree()
        models = [generate(tree.data(tree.named(each))) for each in names]
    shared = SharedDecisions(models, SHARED_PERIODS)
    program = extensive_form(shared, [1 / len(names)] * len(names), worst).program
    runs = []
    for method in ("choose", "ipm"):
        solver = highs.load(program)
        solver.setOptionValue("solver", method)
        runs.append((timed(solver.run)[0], -solver.getObjectiveValue()))
    return min(runs)
