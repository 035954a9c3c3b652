"""The plans that this user opened last."""

import contextlib
import datetime
import json
import os
from pathlib import Path

from millplan import Plan, PlanError

MOST = 8


def state_folder() -> Path:
    """Where this user's own records of the app are kept."""
    state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    return Path(state) / "millplan"


def _file() -> Path:
    return state_folder() / "recent.json"


def recent_plans() -> list[Path]:
    try:
        return [Path(each) for each in json.loads(_file().read_text()) if os.path.isfile(each)]
    except (OSError, ValueError, TypeError):
        return []


def remember_plan(path: Path) -> None:
    paths = dict.fromkeys(map(str, [path.resolve(), *recent_plans()]))
    with contextlib.suppress(OSError):  # a list of recent plans is not worth an error
        _file().parent.mkdir(parents=True, exist_ok=True)
        _file().write_text(json.dumps(list(paths)[:MOST]))


def keep_if_edited(scratch: Plan) -> list[Path]:
    """Work done in an example is put among the recent plans, not thrown away."""
    with contextlib.suppress(OSError, PlanError):
        if len(scratch.history(2)) > 1:
            _file().parent.mkdir(parents=True, exist_ok=True)
            path = _file().with_name(f"demo-{datetime.datetime.now():%Y%m%d-%H%M%S}.plan")
            scratch.backup(path)
            remember_plan(path)
            return [path]
    return []
