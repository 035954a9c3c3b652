import itertools

import pytest

import millplan


@pytest.fixture
def roll(tmp_path):
    """Solves a plan and rolls it. Gives what the roll says, and the new plan, open."""
    opened, numbers = [], itertools.count()

    def rolled(plan, **options):
        assert plan.solve().status == "optimal"
        path = tmp_path / f"rolled-{next(numbers)}.plan"
        said = millplan.roll(plan, path, **options)
        opened.append(millplan.open(path, case=plan.case))
        return said, opened[-1]

    yield rolled
    for plan in opened:
        plan.close()
