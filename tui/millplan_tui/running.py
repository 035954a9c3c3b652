"""Running the app on a real terminal, which may send garbage or go away."""

import codecs
import contextlib
import gc
import os
import select
import sys
import threading
import time
from functools import partial
from pathlib import Path

from textual.drivers import linux_driver

from millplan import Plan
from millplan_tui.actions import files
from millplan_tui.app import MillplanApp
from millplan_tui.recent import keep_if_edited
from millplan_tui.terminal import locale_is_utf8
from millplan_tui.termination import GRACE, exit_now, on_termination

_forcing_exit = threading.Lock()  # a dropped connection is both a signal and a dead terminal


def run_app(
    plan: Plan | None, scenario: Path | None = None, scratch: bool = False, ascii_only: bool = False
) -> int:
    # Textual decodes its input strictly, so one stray byte would end the app.
    lenient = partial(codecs.getincrementaldecoder("utf-8"), errors="ignore")
    linux_driver.getincrementaldecoder = lambda _: lenient  # type: ignore[attr-defined]

    app = MillplanApp(ascii_only or not locale_is_utf8())
    if plan and scratch:
        app.desk.open(plan, scratch=True)
        app.desk.say(
            "A scratch copy to play with. Press →, then Enter to change a number, and s to solve."
        )
    elif plan:
        files.adopt(app.desk, plan)
    elif scenario:
        files.offer_import(app.desk, scenario)
    gc.freeze()  # or each full collection would walk every row of a large plan

    on_termination(lambda _: app.post(app.exit), lambda _: _force_exit(app))
    threading.Thread(target=_leave_with_terminal, args=(app,), daemon=True).start()
    try:
        app.run(mouse=False)  # the terminal's own selecting and copying then still work
    finally:
        app.desk.close()
    with contextlib.suppress(OSError):  # the terminal may be gone
        for path in app.desk.kept:
            print(f"Your changes to the example are kept in {path}.", file=sys.stderr)
    return app.return_code or 0


def _leave_with_terminal(app: MillplanApp) -> None:
    """Under nohup no signal comes, and Textual would spin on the dead terminal for ever."""
    poller = select.poll()
    poller.register(sys.stdin.fileno(), 0)
    while os.isatty(sys.stdin.fileno()) and not any(
        event & select.POLLHUP for _, event in poller.poll(500)
    ):
        threading.Event().wait(0.2)
    app.post(app.exit)
    time.sleep(GRACE)
    _force_exit(app)


def _force_exit(app: MillplanApp) -> None:
    """For when work that cannot be cancelled, such as a long export, holds up the app's end."""
    with _forcing_exit:
        if app.desk.is_open and app.desk.scratch:  # its folder is about to go
            keeper = threading.Thread(target=keep_if_edited, args=(app.desk.plan,), daemon=True)
            keeper.start()
            keeper.join(GRACE)
        exit_now(0)
