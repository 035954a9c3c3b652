"""Ticks are round and true, and a period's value is level."""

import random

import pytest

from millplan_tui.charts import Chart, Series, draw
from millplan_tui.ticks import vertical_axis


def drawn(*arguments, size=(46, 9), **options):
    return [line.plain for line in draw(Chart("", *arguments, **options), *size, ascii_only=True)]


def test_ticks_are_round_and_lie_exactly_on_their_rows():
    rng = random.Random(1)
    for _ in range(500):
        size, rows = 10 ** rng.uniform(-6, 9), rng.randint(3, 30)
        low = rng.choice([0, size * rng.uniform(-2, 50)])
        axis = vertical_axis(low, low + size, rows)
        assert axis.low <= low + 1e-8 * size and low + size <= axis.high + 1e-8 * size
        first, second, *_ = axis.ticks.values()
        assert f"{second - first:.3e}"[:5] in ("1.000", "2.000", "5.000")
        for row, value in axis.ticks.items():
            height = axis.high - (axis.high - axis.low) * row / (rows - 1)
            assert value == pytest.approx(height, abs=1e-9 * size)


def test_bars_have_round_labels():
    lines = drawn(["Jan", "Feb"], [Series("sold", [175_274, 88_000])], size=(46, 11))
    assert [line[:7].strip() for line in lines[1:-1] if line[:7].strip()] == [
        "200,000", "150,000", "100,000", "50,000", "0",
    ]  # fmt: skip


def test_a_value_is_level_through_its_period():
    lines = drawn(["Jan", "Feb"], [Series("price", [10, 40])], bars=False)[1:-1]
    marks = [[x for x, each in enumerate(line) if each == "*"] for line in lines]
    top, *riser, bottom = marks
    assert min(len(top), len(bottom)) >= 20
    assert riser == [[bottom[-1]]] * len(riser) and top[0] == bottom[-1]


def test_a_curve_slopes_and_has_round_numbers_along_it():
    series = [Series("objective", [0, 60])]
    lines = drawn(["13", "97"], series, bars=False, positions=[13.3, 97.1], size=(66, 9))
    assert lines[-1].split() == ["20", "40", "60", "80"]
    assert all(3 < line.count("*") < 20 for line in lines[1:-1])
