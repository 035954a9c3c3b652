"""A month that a file spells otherwise than the plan does."""

import pytest

import millplan


@pytest.mark.parametrize(
    ("periods", "heading", "period"),
    [
        ("Jan Feb", "February", "Feb"),
        ("January February", "FEB", "February"),
        ("Aug Sep", "Sept", "Sep"),
        ("Jan-27 Jan-28", "January 2028", "Jan-28"),
        ("Dec-27 Jan-28", "January", "Jan-28"),
        ("Jan-27 Jan-28", "January", None),
        ("Jan-27 Feb-27", "January 2026", None),
        ("Jan Feb", "January 2026", None),
        ("Sep Oct", "Out", None),
    ],
)
def test_it_is_read_only_where_one_period_is_meant(load, tmp_path, periods, heading, period):
    plan = load(
        {
            "times": [{"time": each} for each in periods.split()],
            "materials": [{"material": "Coil"}],
        }
    )
    source = tmp_path / "sell_price.csv"
    source.write_text(f"material,{heading}\nCoil,7\n")
    if period is None:
        with pytest.raises(millplan.DataError, match=heading):
            millplan.import_data(source, plan, mode="update")
    else:
        (change,) = millplan.import_data(source, plan, mode="update").differences
        assert (change.place.time, change.after) == (period, 7)
