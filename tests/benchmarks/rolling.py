"""Rolling forward by one period, and the first solve afterwards."""

import shutil

import millplan
from tests.benchmarks.bench import command
from tests.benchmarks.report import VERDICT, duration, heading, row, verdict


def run(bench):
    rolled = {}
    heading("Plant", "`millplan roll --like 52`", "`millplan import`", *VERDICT)
    for plant in bench.plants:
        solved, scenario, runs = bench.solved(plant), bench.scenario(plant), range(bench.repeats)
        with millplan.open(solved) as plan:
            like = len(plan.data.times)
        rolled[plant] = path = bench.new_path()
        rolling = min(command("roll", solved, path, "--like", like, "--force")[0] for _ in runs)
        importing = min(command("import", scenario, bench.new_path())[0] for _ in runs)
        row(plant, duration(rolling), duration(importing), *verdict(rolling, importing, 1.5))

    heading("Plant", "First `millplan solve`", "With `--regenerate`", *VERDICT)
    for plant, path in rolled.items():
        copy = shutil.copyfile(path, bench.new_path())
        warm, cold = command("solve", path)[0], command("solve", copy, "--regenerate")[0]
        with millplan.open(path) as one, millplan.open(copy) as other:
            objectives = one.result.objective, other.result.objective
        if abs(objectives[0] - objectives[1]) > 1e-7 * abs(objectives[1]):
            raise SystemExit(f"{plant}: the two solves give {objectives}")
        row(plant, duration(warm), duration(cold), *verdict(warm, cold, 1.2))
