"""No feature fills a triangle of the matrix."""

import pytest

from tests.benchmarks.growth import FEATURES, program_size


@pytest.mark.parametrize("feature", FEATURES)
def test_each_further_period_adds_as_many_entries(tmp_path, feature):
    small, middle, large = (
        program_size(tmp_path / str(periods), periods, [FEATURES[feature]], families=1)[0]
        for periods in (8, 16, 24)
    )
    assert large - middle == middle - small > 0
