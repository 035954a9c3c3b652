"""SIGTERM in the middle of a write: in a command, in the app and in a user's script."""

import os
import signal
import subprocess
import sys

import pytest

import millplan
from tests.support.plans import flour_price, rows_in
from tests.tui.pty_app import PtyApp

PRELUDE = """
import os, signal, sys, threading, millplan, xlsxwriter
from millplan.store import history
from millplan_tui import termination
from millplan_tui.cli.main import main

def terminate_at(owner, name, then=lambda: threading.Event().wait()):
    def terminate(*_, **__):
        signal.pthread_kill(threading.main_thread().ident, number)
        then()
    setattr(owner, name, terminate)

number = signal.SIGTERM
"""
PATIENT = "termination.GRACE = 600; "


@pytest.fixture
def child(bakery_file, tmp_path):
    """Runs a script beside bakery.plan, and checks that it leaves no file of any kind."""

    def run(script, *arguments):
        before = rows_in(bakery_file)
        done = subprocess.run(
            [sys.executable, "-c", PRELUDE + script, *arguments],
            cwd=tmp_path,
            env=os.environ | {"TMPDIR": str(tmp_path)},
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert list(tmp_path.iterdir()) == [bakery_file], done.stderr
        assert rows_in(bakery_file) == before
        return done.returncode, done.stdout, done.stderr

    return run


@pytest.mark.parametrize(
    ("command", "moment"),
    [
        ("backup bakery.plan copy.plan", "os, 'fsync'"),
        ("export bakery.plan folder", "os, 'fsync'"),
        ("export bakery.plan book.xlsx", "xlsxwriter.Workbook, 'close'"),
        ("set bakery.plan material_times material=Flour buy_price=2", "history, 'record'"),
        ("demo bakery", "millplan.Plan, 'solve'"),
    ],
)
def test_a_command_cleans_up_and_dies_of_the_signal(child, command, moment):
    script = f"{PATIENT} terminate_at({moment}); main()"
    assert child(script, *command.split()) == (-signal.SIGTERM, "", "")


def test_a_hangup_is_treated_alike(child):
    script = f"{PATIENT} number = signal.SIGHUP; signal.signal(number, signal.SIG_DFL); "
    script += "terminate_at(os, 'fsync'); main()"
    assert child(script, "demo", "bakery") == (-signal.SIGHUP, "", "")


def test_a_command_that_does_not_unwind_is_ended_all_the_same(child):
    script = """
termination.GRACE = 0
def stuck(_):
    signal.signal(number, lambda *_: None)
    signal.raise_signal(number)
    threading.Event().wait()
os.fsync = stuck
main()
"""
    assert child(script, "demo", "bakery") == (128 + signal.SIGTERM, "", "")


@pytest.mark.parametrize(
    ("handler", "status"),
    [
        ("signal.SIG_DFL", -signal.SIGTERM),
        ("lambda *_: sys.exit(7)", 7),
        ("lambda *_: (millplan.remove_scratch_files(), os._exit(8))", 8),
    ],
)
def test_a_script_ends_in_its_own_way(child, handler, status):
    script = f"""
signal.signal(number, {handler})
terminate_at(xlsxwriter.Workbook, "close")
millplan.open("bakery.plan").export("book.xlsx")
"""
    assert child(script) == (status, "", "")


def test_a_script_may_exit_while_its_thread_writes(child):
    script = """
signal.signal(number, lambda *_: sys.exit(7))
terminate_at(os, "fsync")
threading.Thread(target=millplan.open("bakery.plan").backup, args=["copy"], daemon=True).start()
threading.Event().wait()
"""
    assert child(script) == (7, "", "")


def test_a_handler_that_was_set_from_c_is_left_alone(child):
    script = """
import faulthandler
faulthandler.register(number)
terminate_at(os, "fsync", then=tuple)
millplan.open("bakery.plan").backup("copy")
os.remove("copy")
signal.raise_signal(number)
"""
    status, _, tracebacks = child(script)
    assert (status, tracebacks.count("<module>")) == (0, 2)


@pytest.mark.parametrize("handler", [signal.SIG_DFL, signal.SIG_IGN, print])
def test_a_write_leaves_the_handler_as_it_was(bakery, tmp_path, handler):
    usual = signal.signal(signal.SIGTERM, handler)
    try:
        bakery.export(tmp_path / "folder")
        assert signal.getsignal(signal.SIGTERM) is handler
    finally:
        signal.signal(signal.SIGTERM, usual)


@pytest.mark.parametrize("exporting", [False, True])
def test_the_app_cleans_up_and_keeps_an_edited_example(tmp_path, exporting):
    (work := tmp_path / "work").mkdir()
    script = (
        PRELUDE + f"os.chdir({str(work)!r}); terminate_at(xlsxwriter.Workbook, 'close'); main()"
    )
    folders = {"TMPDIR": str(work), "XDG_STATE_HOME": str(tmp_path)}
    with PtyApp("demo", "bakery", program=("-c", script), **folders) as app:
        app.wait_for("1,176.00")
        app.send(b"2\x1b[C\r0.75\r")
        app.wait_for("0.75")
        app.send(b"E")
        app.wait_for("Export the data")
        if exporting:
            app.send(b"\r")
        else:
            app.process.terminate()
        assert app.exit_status() == 0
    assert list(work.iterdir()) == []
    (kept,) = tmp_path.glob("millplan/*.plan")
    with millplan.open(kept) as plan:
        assert flour_price(plan) == 0.75
