"""Projects in a split period. Whether one pays shows only over the long plan, so that decides."""

from millplan.lp.projects import in_effect_at_once
from millplan.schema.families import ACTIVE, START_COUNT, STARTS
from millplan.schema.tables import PROJECT_TIMES, PROJECTS, UNDERWAY
from millplan.studies.splitting.split import Split


def keep_projects(split: Split) -> None:
    """What starts in the period starts in its first part. What was started earlier is under way."""
    if not split.data.rows[PROJECTS]:
        return
    starts, active = (split.solved(each)[:, split.period].round() for each in (STARTS, ACTIVE))
    at_once = in_effect_at_once(split.data)
    costs = split.data.arrays(PROJECT_TIMES)[STARTS.price][:, split.period]
    for line, key in enumerate(split.data.lines(PROJECT_TIMES)):
        count, underway = float(starts[line]) + 0.0, float(active[line] - (starts * at_once)[line])
        split.set(PROJECTS, key, {START_COUNT.low: count or None, START_COUNT.high: count})
        split.set(PROJECT_TIMES, key, {STARTS.price: None, UNDERWAY.name: underway or None})
        if count:
            split.set(PROJECT_TIMES, key, {STARTS.price: float(costs[line])}, split.parts[0])
    if names := split.titles(PROJECT_TIMES, starts > 0):
        split.notes.append(
            f"The start of {names} is not divided. It is as solved, in the first new period."
        )
