"""The app in a real terminal of 80x24."""

import os
import random
import time
from statistics import median, quantiles

import millplan
from millplan.edits.differences import differences
from tests.benchmarks.edits import bare_resolves
from tests.benchmarks.isolated import isolated
from tests.benchmarks.report import VERDICT, duration, heading, met, row, verdict
from tests.tui.pty_app import PtyApp

EMPTY_APP = """
from textual.app import App
from textual.widgets import Static
class Empty(App):
    def compose(self):
        yield Static("Materials")
Empty().run()
"""
UP, DOWN, RIGHT, LEFT, END, PAGE = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D", "\x1b[F", "\x1b[6~"
SCREEN = [DOWN, DOWN, PAGE, RIGHT, RIGHT, RIGHT, DOWN, END, "\t", DOWN, "\t", "\x1b[Z", "\x1b[Z"]
ESC = "\x1b"  # before a screen's digit, which on a number would be typed
EDIT = [f"{ESC}2", RIGHT, "\r", "7", "\r", "u"]
TOUR = [
    *(key for screen in "2345" for key in (ESC + screen, *SCREEN)),
    *EDIT,
    f"{ESC}1",
    DOWN,
    f"{ESC}8",
    PAGE,
    ">",
    RIGHT,
    "\t",
    "\t",
    PAGE,
    "\x1b[Z",
    "\x1b[Z",
    f"{ESC}7",
    DOWN,
    "\t",
    "\x1b[Z",
    f"{ESC}9",
]
FIELDS = (
    ("buy price (material", "raw"),
    ("sell price (material", "finish"),
    ("sell max (material", "finish"),
    ("capacity max (facility", ""),
    ("rate (activities", ""),
)


def run(bench):
    os.environ["XDG_STATE_HOME"] = str(bench.scratch)
    plans = {"large, solved": bench.solved("large"), "huge, not solved": bench.unsolved("huge")}
    heading("Plant", "First screen", "An empty Textual app", *VERDICT)
    for name, path in plans.items():
        turns = [  # the two take turns, so that a slow spell of the machine falls on both
            (_first_screen(path), _first_screen(program=("-c", EMPTY_APP)))
            for _ in range(bench.repeats)
        ]
        ours, empty = map(min, zip(*turns, strict=True))
        row(name, duration(ours), duration(empty), *verdict(ours, empty, 3))

    heading(
        "Plant",
        "Keys",
        "Median",
        "95th percentile",
        "Worst",
        "Bytes in 3 s idle",
        "Target",
        "Result",
    )
    for name, path in plans.items():
        times, idle = _keys(path)
        slow = quantiles(times, n=20)[-1]
        figures = map(duration, (median(times), slow, max(times)))
        row(name, len(times), *figures, idle, "50 ms, 0 bytes", met(slow <= 0.05 and not idle))

    heading(
        "Plant", "Enter to the new profit on screen, median", "CBC's re-solve, median", *VERDICT
    )
    for plant in bench.plants:
        ours, edits = _updates(bench.solved(plant))
        theirs = median(
            seconds for seconds, _ in isolated(bare_resolves, bench.solved(plant), edits)
        )
        row(plant, duration(median(ours)), duration(theirs), *verdict(median(ours), theirs, 2))


def _first_screen(*arguments, **options):
    began = time.perf_counter()
    with PtyApp(*arguments, **options) as app:
        app.wait_for("Materials")
        return time.perf_counter() - began


def _keys(path):
    """From each key to the frame that answers it. A key that changes nothing sends none."""
    times = []
    with PtyApp(path) as app:
        app.wait_for("Materials")
        app.read_until_quiet(2)
        for key in [*TOUR, "m", *TOUR]:
            began = time.perf_counter()
            app.send(key.encode())
            if app.read(0.7):
                times.append(time.perf_counter() - began)
            app.read_until_quiet(0.05)
        app.read_until_quiet(1)
        return times, len(app.read(3))


def _updates(path):
    """In Update mode, one number in one period at a time. Also returns the edits that were made."""
    rng, times, edits = random.Random(1), [], []
    with PtyApp(path) as app, millplan.open(path) as plan:
        app.wait_for("optimal")
        app.send(b"mms8\t\t")
        app.wait_for("LP ")
        for field, names in FIELDS * 6:
            moves = DOWN * rng.randrange(12) + f"tW{rng.randint(1, 52):02}\r"
            typed = f"*{rng.uniform(0.8, 1.2):.2f}1"
            app.send(f"*{field}\rf\x15{names}\r^{moves}\r{typed}".encode())
            app.wait_for(typed)  # on a busy machine, a silence does not show that all keys are in
            app.read_until_quiet(0.3)
            before, began = plan.data._data, time.perf_counter()
            app.send(b"\r")
            app.wait_for("LP patched")
            times.append(time.perf_counter() - began)
            after = plan.data._data
            (change,) = differences(before.changes_to(after), before, after)
            table, _, column, when = change.place
            edits.append(
                (table, change.place.to_json()["keys"] | {"time": when, column: change.after})
            )
    return times, edits
