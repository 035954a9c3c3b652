"""One decimal mark holds for a whole source."""

import pytest

import millplan
from tests.exchange.planners_files import MILL, Read, write_csv_files, write_workbook


def sheets(capacity, price, cost="1"):
    return {
        "facility_times": f"facility|cap_max / Mill|{capacity}",
        "material_times": f"material|buy_price / Slab|{price}",
        "activities": f"facility|activity|cost / Mill|Roll|{cost}",
    }


def capacity(read):
    return read.values("facility_times", "cap_max")["Mill"]


@pytest.mark.parametrize("write", [write_csv_files, write_workbook])
@pytest.mark.parametrize(
    ("written", "elsewhere", "expected"),
    [
        ("1.200", "300,50", 1200),
        ("1,200", "300,50", 1.2),
        ("1,200", "300.50", 1200),
        ("1.200", "1 300.5", 1.2),
        ("1.200", "1.000.000", 1200),
        ("1,200", "1’300.50", 1200),
        ("1.200,-", "300", 1200),
        ("€ -", "300", 0),
    ],
)
def test_another_table_settles_a_number(tmp_path, write, written, elsewhere, expected):
    assert capacity(Read(tmp_path, sheets(written, elsewhere), write)) == expected


@pytest.mark.parametrize(
    "evidence",
    [
        {"settings": "key|value / interest_rate|0,5%"},
        {"inv_max": "material|Jan / Coil|2,5"},
        {"materials": "material|Density / Slab|7,85 / Coil|7,8"},
        {"cases": "case / Dear", "outlays": "case|amount / Dear|10,5"},
    ],
)
def test_any_table_is_evidence(tmp_path, evidence):
    with millplan.open(write_csv_files(tmp_path, MILL | sheets("1.200", "300") | evidence)) as plan:
        assert plan.data.rows("facility_times")[0]["cap_max"] == 1200


def test_a_point_stays_a_point_with_no_sign_of_a_comma(tmp_path):
    names = {"materials": "material|tag / Slab|1,5 / Coil|"}
    assert capacity(Read(tmp_path, sheets("1.125", "300") | names)) == 1.125


def test_a_conflict_is_refused_where_it_matters(tmp_path):
    refusal = Read(tmp_path, sheets("1.200", "300,50", "40.5")).refusal
    for words in ('"1.200"', '"300,50" (material_times, row 2)', '"40.5" (activities', "--decimal"):
        assert words in refusal
    assert capacity(Read(tmp_path, sheets("1,25", "300,50", "40.5"))) == 1.25


@pytest.mark.parametrize(("mark", "expected", "odd"), [(",", 1200, "40.5"), (".", 1.2, "300,50")])
def test_the_user_can_name_the_mark(tmp_path, mark, expected, odd):
    read = Read(tmp_path, sheets("1.200", "300,50", "40.5"), decimal=mark)
    assert capacity(read) == expected
    assert odd in read.warnings


def test_a_comma_separated_file_does_not_take_its_mark_from_one_with_semicolons(tmp_path):
    folder = write_csv_files(tmp_path, MILL | sheets("1.125", "300"))
    write_csv_files(tmp_path, {"material_times": "material|buy_price / Slab|300,50"}, ";")
    with pytest.raises(millplan.DataError, match=r'"1.125" could be .* "300,50" \(material_times'):
        millplan.open(folder)
    with millplan.open(folder, decimal=".") as plan:
        assert plan.data.rows("facility_times")[0]["cap_max"] == 1.125
        assert plan.data.rows("material_times")[0]["buy_price"] == 300.5


@pytest.mark.parametrize(
    "doubtful",
    [
        {"inv_max": "material|Jan / Coil|1,200"},
        {"price_tiers": "material|side|above|price / Coil|sell|1,200|5"},
        {"outlays": "case|amount / Dear|1,200"},
        {"case_changes": "case|table|material|field|value / Dear|materials|Coil|InvZero|1,200"},
    ],
)
def test_a_problem_says_if_naming_the_mark_would_cure_it(tmp_path, doubtful):
    with pytest.raises(millplan.DataError) as refusal:
        millplan.open(write_csv_files(tmp_path, MILL | {"cases": "case / Dear"} | doubtful))
    (problem,) = refusal.value.problems
    assert '"1,200" could be 1200 or 1.2' in problem.decimal_doubt
    assert "--decimal" in problem.message and "--decimal" not in problem.decimal_doubt
