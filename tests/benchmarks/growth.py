"""How the program grows with the periods, and updates of a plan with rules."""

import random
from statistics import median

import millplan
from millplan.lp.generate import generate
from tests.benchmarks import plants
from tests.benchmarks.bench import timed
from tests.benchmarks.edits import bare_resolves
from tests.benchmarks.isolated import isolated
from tests.benchmarks.report import VERDICT, agree, duration, heading, row, verdict
from tests.support.folders import write_folder

PERIODS = (52, 520)


def add_rule(tables):
    """All melting counts towards a cap, on the running total in every period."""
    rule, melting = {"rule": "CO2"}, [e for e in tables["activities"] if "melt" in e["facility"]]
    tables["rules"] = [rule | {"span": "cumulative"}]
    tables["rule_activities"] = [
        rule | {"facility": each["facility"], "activity": each["activity"], "level": 1.5}
        for each in melting
    ]
    tables["rule_times"] = [
        rule | time | {"max": 300 * len(melting) * number}
        for number, time in enumerate(tables["times"], 1)
    ]


def add_project(tables):
    """It can start in any period, and lasts half of them."""
    project = {"project": "Line"}
    tables["projects"] = [project | {"lead_time": 2, "duration": len(tables["times"]) // 2}]
    tables["project_times"] = [project | {"cost": 1e6}]
    tables["project_facilities"] = [project | {"facility": "roll 0a", "capacity": 80}]


def add_shelf_lives(tables):
    """Every product keeps for half of the periods."""
    for each in tables["materials"]:
        each["shelf_life"] = len(tables["times"]) // 2 if each["type"] == "finish" else None


FEATURES = {
    "a cumulative rule": add_rule,
    "a project that lasts half the periods": add_project,
    "shelf lives of half the periods": add_shelf_lives,
}


def program_size(folder, periods, features, families=8, repeats=1):
    """The matrix entries of a plant with those features, and the seconds to generate them."""
    tables = plants.plant(families, periods, 400 * families)
    for add in features:
        add(tables)
    with millplan.open(write_folder(tables, folder)) as plan:
        runs = [timed(generate, plan._session.current()) for _ in range(repeats)]
    return len(runs[0][1].program.values), min(seconds for seconds, _ in runs)


def run(bench):
    def sizes(*features):
        folders = (bench.new_path().with_suffix("") for _ in PERIODS)
        pairs = zip(folders, PERIODS, strict=True)
        return zip(
            *(program_size(*each, features, repeats=bench.repeats + 1) for each in pairs),
            strict=True,
        )

    heading("", *(f"{each} periods" for each in PERIODS), *VERDICT)
    plain, plain_seconds = sizes()
    row("Matrix entries of the plain plant", *(f"{e:,}" for e in plain), *verdict(*plain[::-1], 11))
    for name, add in FEATURES.items():
        added = [mine - others for mine, others in zip(next(sizes(add)), plain, strict=True)]
        row(f"… added by {name}", *(f"{each:,}" for each in added), *verdict(*added[::-1], 11))
    _, seconds = sizes(*FEATURES.values())
    for name, (short, long) in (("the plain plant", plain_seconds), ("it with all three", seconds)):
        row(f"Generating {name}", duration(short), duration(long), f"{long / short:.2f}", "", "")
    _updates(bench)


def _updates(bench):
    heading("Plant with a cumulative rule", "Cold", "Patched", "Update", "CBC's re-solve", *VERDICT)
    for plant in bench.plants[:1]:  # each takes a cold solve of its own
        add_rule(tables := plants.named(plant))
        path, copy = bench.new_path(), bench.new_path()
        millplan.import_data(write_folder(tables, path.with_suffix("")), path)
        edits = _rule_edits(tables)
        with millplan.open(path) as plan:
            cold, first = timed(plan.solve)
            assert any(each["marginal_value"] for each in first.table("rules")), "it must bind"
            plan.backup(copy)
            ours = [timed(_update, plan, *edit) for edit in edits]
        theirs = isolated(bare_resolves, copy, edits)
        for (_, result), (_, objective) in zip(ours, theirs, strict=True):
            agree("CBC's re-solve", result.objective, objective)
        patched = f"{sum(result.start == 'patched' for _, result in ours)} of {len(edits)}"
        medians = [median(seconds for seconds, _ in runs) for runs in (ours, theirs)]
        row(plant, duration(cold), patched, *map(duration, medians), *verdict(*medians, 2))


def _rule_edits(tables, count=12):
    """Limits and weights in turn, each moved by up to a twentieth."""
    rng, edits = random.Random(1), []
    for table, field in [("rule_times", "max"), ("rule_activities", "level")] * (count // 2):
        old = rng.choice(tables[table])
        edits.append((table, old | {field: round(old[field] * rng.uniform(0.95, 1.05), 3)}))
    return edits


def _update(plan, table, columns):
    plan.set(table, **columns)
    return plan.solve(explain=False)
