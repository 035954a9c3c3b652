"""Running the app on a real terminal, which may send garbage or go away."""

import codecs
import contextlib
import gc
import os
import select
import sys
import threading
import time
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from textual.drivers import linux_driver

from millplan import Plan
from millplan_tui.actions import files
from millplan_tui.actions.session import Shell
from millplan_tui.app import MillplanApp
from millplan_tui.keyboard.parser import EscapeKeepingParser
from millplan_tui.state.outline import SCREEN_KEYS
from millplan_tui.state.plan_state import PlanState
from millplan_tui.state.recent import keep_if_edited
from millplan_tui.terminal import locale_is_utf8
from millplan_tui.termination import GRACE, exit_now, on_termination

DEMO_WELCOME = (
    "A scratch copy to play with. Tab shows more of the plan. To change a price, press "
    f"{SCREEN_KEYS['Materials']} and →, type a number and Enter, and s to solve."
)
_forcing_exit = threading.Lock()  # a dropped connection is both a signal and a dead terminal


def run_app(
    plan: Plan | None,
    scenario: Path | None = None,
    scratch: bool = False,
    ascii_only: bool = False,
    keep_case: bool = False,
    reading: Mapping[str, Any] | None = None,
) -> int:
    # Textual decodes its input strictly, so one stray byte would end the app.
    lenient = partial(codecs.getincrementaldecoder("utf-8"), errors="ignore")
    linux_driver.getincrementaldecoder = lambda _: lenient  # type: ignore[attr-defined]
    linux_driver.XTermParser = EscapeKeepingParser  # type: ignore[attr-defined]

    def begin(ui: Shell) -> None:
        if plan and scratch:
            ui.open_plan(PlanState(plan, scratch=True))
            ui.status.say(DEMO_WELCOME)
        elif plan:
            files.adopt(ui, plan, keep_case)
        elif scenario:
            files.offer_import(ui, scenario, **(reading or {}))

    if plan:
        _ = plan.data  # a file that cannot be read is refused before the screen is taken over
    app = MillplanApp(begin, ascii_only or not locale_is_utf8())
    gc.freeze()  # or each full collection would walk every row of a large plan
    # Once glibc has freed so large a block, it keeps a solve's memory for the next one.
    bytes(30 * 2**20)

    on_termination(lambda _: app.post(app.exit), lambda _: _force_exit(app))
    threading.Thread(target=_leave_with_terminal, args=(app,), daemon=True).start()
    try:
        app.run(mouse=False)  # the terminal's own selecting and copying then still work
    finally:
        app.close_plan()
    with contextlib.suppress(OSError):  # the terminal may be gone
        for path in app.kept:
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
        if (session := app.session) and session.state.scratch:  # its folder is about to go
            keeper = threading.Thread(target=keep_if_edited, args=(session.plan,), daemon=True)
            keeper.start()
            keeper.join(GRACE)
        exit_now(0)
