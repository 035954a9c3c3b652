"""The installed command in a real pseudo-terminal."""

import os
import re
import signal
import time
from pathlib import Path

import pytest

import millplan
from millplan import Place
from tests.support.plans import rows_in
from tests.tui.pty_app import PtyApp

pytestmark = pytest.mark.skipif(not Path("/proc/self").exists(), reason="it reads /proc")


def test_the_demo_is_edited_solved_and_left():
    with PtyApp("demo", "bakery") as app:
        app.wait_for("1,176.00")
        app.send(b"2\xff\xfe\x1b[B\x1b[B\x1b[C\x1b[B\x1b[B\x1b[B\r4\rs")
        app.wait_for("1,436.00")
        app.send(b"y")
        app.wait_for("\x1b]52;c;NAo=", raw=True)
        app.read_until_quiet()
        assert app.read(1.2) == b""
        app.send(b"q")
        assert app.exit_status() == 0
        assert not re.search(rb"\x1b\[[0-9;]*[34]8;[25];", app.output), "only 16 colours"


def test_ascii_is_chosen_by_the_locale_and_no_color_is_honoured(bakery_file):
    with PtyApp(bakery_file, LC_ALL="C", NO_COLOR="1") as app:
        app.wait_for("Croissant")
        app.send(b"smm")
        app.wait_for("marginal value")
        assert app.output.isascii()
        assert not re.search(rb"\x1b\[([0-9]+;)*[349][0-7][;m]", app.output)


def running(pids):
    states = (Path(f"/proc/{pid}/stat") for pid in pids)
    return [each for each in states if each.exists() and ") Z" not in each.read_text()]


@pytest.mark.parametrize("hangup", [signal.SIG_DFL, signal.SIG_IGN], ids=["ssh", "nohup"])
def test_a_dropped_connection_loses_nothing_and_leaves_no_process(bakery_file, hangup):
    with PtyApp(bakery_file, hangup=hangup, controlling=hangup == signal.SIG_DFL) as app:
        app.wait_for("Croissant")
        app.send(b"\x1b[C\r0.75\rs")
        app.wait_for("optimal")
        tasks = Path(f"/proc/{app.process.pid}/task").glob("*/children")
        solvers = [pid for each in tasks for pid in each.read_text().split()]
        assert solvers
        os.close(app.terminal)
        app.terminal = None
        app.process.wait(30)
    deadline = time.monotonic() + 30
    while running(solvers) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not running(solvers)
    assert rows_in(bakery_file)["material_times"][0]["buy_price"] == 0.75
    assert [each.name for each in bakery_file.parent.glob("bakery*")] == ["bakery.plan"]


def test_keys_typed_ahead_are_handled_in_order_across_dialogs_and_screens(bakery_file):
    down, right, escape = b"\x1b[B", b"\x1b[C", b"\x1b"
    burst = [
        b"aRye\tkg\t0.8\r",  # a form
        b"rSpelt\r",  # a prompt
        b"kTrial\rkbase\r",  # two pickers
        b"?" + escape + b"3" + right + down + b"9\r",  # a reader, and a screen not yet made
        escape + b"2" + right + b"2" + down + b"5\r",  # Escape and a digit, then a sequence
        b"]:undo\rU",
        b"[" + escape + b"cOats\rdyqu",  # the undo comes too late
    ]
    with PtyApp(bakery_file) as app:
        app.wait_for("Croissant")
        app.send(b"".join(burst))
        assert app.exit_status() == 0
    with millplan.open(bakery_file) as plan:
        data = plan.data
        assert data.keys("materials")[-1] == ("Spelt",) and len(plan.cases.all()) == 2
        assert data.cell(Place("facility_times", ("Oven",), "cap_max")).value == 9
        typed = data.rows("material_times")[-1]
        assert (typed["material"], typed["buy_price"], typed["buy_min"]) == ("Spelt", 2, 5)
        assert plan.history(1)[0].description == "Deleted material Oats"


@pytest.mark.parametrize("pieces", [(b"\x1b", b"[", b"B"), (b"\x1b[", b"B"), (b"\x1b", b"[B")])
def test_an_arrow_key_that_arrives_in_pieces_is_rejoined(bakery_file, pieces):
    with PtyApp(bakery_file) as app:
        app.wait_for("Croissant")
        app.send(b"\x1b[C0.75")
        app.wait_for("0.75")
        app.send(pieces[0])
        app.wait_for("screens")  # Textual has given up waiting, and taken it for Escape
        for piece in pieces[1:]:
            app.read_until_quiet(0.2)
            app.send(piece)
        app.send(b"3\rq")
        assert app.exit_status() == 0
    row = rows_in(bakery_file)["material_times"][0]
    assert (row["buy_price"], row["buy_min"]) == (0.75, 3)


def test_no_name_is_read_as_markup_and_open_inputs_send_nothing(bakery_file):
    name = "a[/]b [red]"
    with millplan.open(bakery_file) as plan, plan.edit() as edit:
        edit.rename(Place("materials", ("Flour",)), name)
    with PtyApp(bakery_file) as app:
        app.wait_for(name)
        for keys, shown in (
            (b"d", f"Delete material {name}?"),
            (b"nr", f"Rename material {name}"),
            (b"\x03c\x7fBread\r", "exists already"),
            (b"\x03M\x1b[B\t\t\x1b[Ca", f"› {name}"),
        ):
            app.send(keys)
            app.wait_for(shown)
        for keys, shown in ((b"/", "/"), (b"\x03\x1b3\x1b[C7", "save")):
            app.send(keys)
            app.wait_for(shown)
            app.read_until_quiet()
            assert app.read(0.7) == b""
        app.send(b"\x11")
        assert app.exit_status() == 0
