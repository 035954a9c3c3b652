"""Which names an export takes, and CSV for a country with a decimal comma."""

import pytest

import millplan
from tests.support.plans import FLOUR_PRICE, all_rows, files_in


def exports(plan):
    swept = millplan.sweep(plan, [FLOUR_PRICE], [1.125], jobs=1)
    return {"data": plan.export, "results": plan.solve().export, "sweep": swept.export}


def test_a_well_known_ending_that_is_not_written_is_refused(bakery, tmp_path):
    cures = {"data": ".xlsx, .lp or .mps, or", "results": "in .xlsx, or", "sweep": ".txt or .xlsx."}
    for content, export in exports(bakery).items():
        before = files_in(tmp_path), set(tmp_path.iterdir())
        for name in ("out.pdf", "out.DOCX", "out.tar.gz", "out.html"):
            with pytest.raises(millplan.FileError, match=cures[content]):
                export(tmp_path / name)
        assert (files_in(tmp_path), set(tmp_path.iterdir())) == before


def test_any_other_name_is_a_folder_and_so_is_one_that_exists(bakery, tmp_path):
    (tmp_path / "kept.pdf").mkdir()
    for name in ("plan.v2", "plan.a", "2027.01", "kept.pdf"):
        bakery.export(tmp_path / name)
        assert (tmp_path / name / "times.csv").is_file()


def test_results_and_sweeps_can_have_a_decimal_comma(bakery, tmp_path):
    export = exports(bakery)
    export["sweep"](tmp_path / "points.csv", decimal=",")
    points = (tmp_path / "points.csv").read_bytes()
    assert points.startswith(b"\xef\xbb\xbfvalue;status;objective\r\n1,1250;optimal;")
    export["results"](tmp_path / "results", decimal=",")
    text = (tmp_path / "results" / "materials.csv").read_text(encoding="utf-8-sig")
    assert text.startswith("material;time;") and "," in text and "." not in text


def test_a_decimal_comma_comes_back_where_every_number_looks_like_thousands(tmp_path):
    with millplan.new(tmp_path / "a.plan") as plan:
        plan.set("times", time="2027.1")
        for name, price in {"Ore, fine": 1.125, "2.5": -12.375, "a;b": 1.125e-05}.items():
            plan.set("materials", material=name)
            plan.set("material_times", material=name, buy_price=price, sell_price=999.999)
        plan.export(tmp_path / "out", decimal=",")
        assert millplan.import_data(tmp_path / "out", plan, mode="replace").differences == []
        with millplan.open(tmp_path / "out") as again:
            assert all_rows(again) == all_rows(plan)


def test_a_decimal_comma_reaches_percentages_tiers_and_cases(bakery, tmp_path):
    bakery.set("settings", interest_rate="150.5%")
    bakery.cases.new("Bulk")
    bakery.cases.set_outlays("Bulk", [(1.125, None)])
    bakery.case = "Bulk"
    bakery.set("settings", interest_rate="123.4560%")
    bakery.set("price_tiers", material="Flour", side="buy", above=1.125, price=2.125)
    bakery.case = "base"
    bakery.export(tmp_path / "out", decimal=",")
    assert b"interest_rate;150,5%" in (tmp_path / "out" / "settings.csv").read_bytes()
    assert b"." not in (tmp_path / "out" / "case_changes.csv").read_bytes()
    assert millplan.import_data(tmp_path / "out", bakery, mode="replace").differences == []
