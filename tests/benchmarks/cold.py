"""A whole cold `millplan solve`, against each solver method alone."""

import millplan
from millplan.lp.generate import generate
from tests.benchmarks.bench import timed
from tests.benchmarks.isolated import isolated
from tests.benchmarks.report import VERDICT, agree, duration, heading, row, verdict

METHODS = {
    "CBC dual": ("cbc", "DUAL"),
    "HiGHS interior": ("highs", "ipm"),
    "CBC default": ("cbc", "AUTO"),
    "CBC barrier": ("cbc", "BARRIER"),
    "HiGHS default": ("highs", "choose"),
}
CLEARLY_LOST = 1.25  # times millplan's whole command


def run(bench):
    heading("Plant", "millplan", *METHODS, *VERDICT)
    for plant in bench.plants:
        ours, objective = bench.cold_solve(plant)
        path, cap = bench.unsolved(plant), CLEARLY_LOST * ours + 1
        cells, fastest = [], cap
        for name, method in METHODS.items():
            if found := isolated(_alone, path, *method, cap=cap):
                agree(name, objective, found[1])
                fastest = min(fastest, found[0])
            cells.append(duration(found[0]) if found else f"over {cap:.0f} s")
        row(plant, duration(ours), *cells, *verdict(ours, fastest, 1.2 + 1 / fastest))


def _alone(path, solver, method):
    """Solver time alone: the LP is loaded before the clock starts."""
    import mip

    from millplan.solver import cbc, highs

    with millplan.open(path) as plan:
        program = generate(plan._session.current()).program
    if solver == "cbc":
        model = cbc.CbcModel(program).model
        model.lp_method = mip.LP_Method[method]
        yield
        yield timed(model.optimize, relax=True)[0], -model.objective_value
    else:
        model = highs.load(program)
        model.setOptionValue("solver", method)
        yield
        yield timed(model.run)[0], -model.getObjectiveValue()
