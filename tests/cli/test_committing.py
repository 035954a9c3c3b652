from pytest import approx

FLOUR = "materials bought material=Flour"


def test_commit_list_and_release(text, report):
    assert "not been solved" in text(f"commit bakery.plan {FLOUR}", status=1).err
    objective = report("solve bakery.plan")["objective"]
    assert text("show bakery.plan commitments").out == "Nothing is committed.\n"
    (held,) = report(f"commit bakery.plan {FLOUR} time=Thu")["committed"]
    assert (held["field"], held["time"]) == ("bought", "Thu") and held["value"] > 0
    assert report("show bakery.plan summary")["objective"] == objective  # no need to solve

    text("set bakery.plan material_times material=Flour time=Thu buy_price=0.01")
    assert "stale" in text("commit bakery.plan --until Thu", status=1).err
    assert "Solve the plan to see what they cost" in text("show bakery.plan commitments").out
    with_them = report("solve bakery.plan")["objective"]
    shown = report("show bakery.plan commitments")
    assert [row["committed"] for row in shown["results"]["commitments"]] == [held["value"]]

    assert report("release bakery.plan --all")["released"] == [held]
    without = report("solve bakery.plan")["objective"]
    assert shown["cost"]["cost"] == approx(without - with_them) and without > with_them
    assert "Nothing changed" in "".join(text("release bakery.plan --until Thu"))


def test_it_must_be_told_which(text):
    for line in ("", "materials", "materials material=Flour", "--all --until Thu"):
        text(f"release bakery.plan {line}", status=2)
