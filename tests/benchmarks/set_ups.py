"""Plants with set-ups after 20 s on two cores, against HiGHS on the plain formulation."""

import json
import math
import time
from typing import NamedTuple

import millplan
from millplan.lp.generate import generate
from tests.benchmarks import plants
from tests.benchmarks.isolated import isolated
from tests.benchmarks.report import duration, heading, met, row
from tests.support.folders import write_folder
from tests.support.lot_sizing_plants import single_level, with_set_ups
from tests.support.plans import REFERENCE

SECONDS, FIRST_PLAN, OVERRUN = 20, 3, 2
TARGETS = {  # the most that the plan may be off, and the largest gap to report
    "tr6-15": (0, 0),
    "tr12-30": (0.002, 0.012),
    "tr24-15": (0.002, 0.012),
    "set1ch": (0, 0),
    "plant-with-set-ups": (0.01, math.inf),
}
OTHERS = {
    "10 items, 24 periods": lambda: single_level(10, 24, 2, load=1.05),
    "40 items, 26 periods": lambda: single_level(40, 26, 3, load=1.0),
    "4 families, 12 weeks": lambda: with_set_ups(plants.plant(4, 12, 1600, 2), 2),
    "16 families, 13 weeks": lambda: with_set_ups(plants.plant(16, 13, 6400, 3), 3),
}
NOISE = 1e-7


class Run(NamedTuple):
    objective: float
    gap: float
    seconds: float
    first_plan: float = math.inf


def run(bench):
    columns = "Off", "Gap", "First plan", "Time", "HiGHS: off", "Gap", "Time"
    heading("Case", *columns, "Result")
    ahead = 0
    for name, (most_off, most_gap) in TARGETS.items():
        best = json.loads((REFERENCE / name / "expected.json").read_text())["objective"]
        ours, theirs = _both(REFERENCE / name)
        ahead += _off(ours, theirs.objective) <= NOISE
        holds = _off(ours, best) <= most_off + NOISE and ours.gap <= most_gap
        in_time = ours.first_plan <= FIRST_PLAN and ours.seconds <= SECONDS + OVERRUN
        row(name, *_cells(ours, theirs, best), met(holds and in_time))
    print(f"\nLevel with HiGHS or ahead on {ahead} of {len(TARGETS)}: {met(ahead >= 4)}")

    heading("Other plants, against the better plan", *columns)
    for name, tables in OTHERS.items():
        ours, theirs = _both(write_folder(tables(), bench.new_path().with_suffix("")))
        row(name, *_cells(ours, theirs, max(ours.objective, theirs.objective)))


def _both(folder):
    ours, theirs = _ours(folder), isolated(_highs, folder)
    if ours.gap < 1 and _off(ours, theirs.objective) > ours.gap / (1 - ours.gap) + NOISE:
        raise SystemExit(f"On {folder.name}, HiGHS's plan beats millplan's bound.")
    return ours, theirs


def _ours(folder):
    plans = []

    def listen(phase):
        if phase.startswith("best"):
            plans.append(time.perf_counter() - began)

    with millplan.open(folder) as plan:
        began = time.perf_counter()
        result = plan.solve(time_limit=SECONDS, progress=listen)
        seconds = time.perf_counter() - began
    if result.objective is None:
        return Run(-math.inf, math.inf, seconds)
    return Run(result.objective, result.gap, seconds, min(plans, default=seconds))


def _highs(folder):
    """The program as it is exported, with no cuts and HiGHS's own settings but for the gap."""
    import highspy

    from millplan.solver import highs

    with millplan.open(folder) as plan:
        model = generate(plan._session.current())
    solver = highs.load(model.program)
    for column in model.integers.tolist():
        solver.changeColIntegrality(column, highspy.HighsVarType.kInteger)
    for name, value in {"threads": 0, "time_limit": float(SECONDS), "mip_rel_gap": 0.0}.items():
        solver.setOptionValue(name, value)
    solver.run()
    info = solver.getInfo()
    return Run(-info.objective_function_value, info.mip_gap, solver.getRunTime())


def _off(found, best):
    return (best - found.objective) / abs(best) if math.isfinite(best) else -math.inf


def _cells(ours, theirs, best):
    def quality(found):
        if not math.isfinite(found.objective):
            return "no plan", ""
        gap = f"{found.gap:.2%}" if found.gap > NOISE else "proven"
        return f"{round(_off(found, best), 4) + 0.0:.2%}", gap

    times = map(duration, (ours.first_plan, ours.seconds))
    return *quality(ours), *times, *quality(theirs), duration(theirs.seconds)
