"""Where this user left each plan, so that it opens there again."""

import contextlib
import json
from pathlib import Path
from typing import Any, NamedTuple, get_args

from millplan import RESULT_TABLES, TABLES, Place
from millplan_tui.state.navigation import Spot
from millplan_tui.state.recent import state_folder
from millplan_tui.state.view_options import Mode

MOST = 50


class Bookmark(NamedTuple):
    case: str
    spot: Spot


def _file() -> Path:
    return state_folder() / "bookmarks.json"


def _all() -> dict[str, Any]:
    try:
        return dict(json.loads(_file().read_text()))
    except (OSError, ValueError, TypeError):
        return {}


def save_bookmark(plan: Path, bookmark: Bookmark) -> None:
    name = str(plan.resolve())
    others = [pair for pair in _all().items() if pair[0] != name]
    with contextlib.suppress(OSError):  # a bookmark is not worth an error
        _file().parent.mkdir(parents=True, exist_ok=True)
        _file().write_text(json.dumps(dict([(name, bookmark), *others][:MOST])))


def load_bookmark(plan: Path) -> Bookmark | None:
    """None also for one that is damaged, or that another version wrote."""
    try:
        case, values = _all()[str(plan.resolve())]
        spot = Spot(*values)
        table, _, field, _ = spot.field
        side, number = spot.member
        declared = (each[table].by_name for each in (TABLES, RESULT_TABLES) if table in each)
        if spot.mode not in get_args(Mode) or not any(field in each for each in declared):
            return None
        spot = spot._replace(
            record=tuple(spot.record),
            row=int(spot.row),
            column=int(spot.column),
            member=(side, int(number)),
            field=Place(table, (), field),
        )
    except (KeyError, ValueError, TypeError):
        return None
    return Bookmark(case, spot)
