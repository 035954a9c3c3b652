"""What `show` has been asked for."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple, TypeVar

import millplan

Row = TypeVar("Row")


class Request(NamedTuple):
    """A view, the period and name that narrow it, and the form to print it in."""

    view: str
    time: str | None
    name: str | None
    form: str  # text, chart, csv or json
    with_idle: bool
    mark: Literal[".", ","]

    def named(self, rows: list[Row], keys: Callable[[Row], Iterable[object]]) -> list[Row]:
        """The rows that have the name among their keys. With no name, all of them."""
        if self.name is None:
            return rows
        wanted = self.name.strip().casefold()
        rows = [row for row in rows if any(str(key).casefold() == wanted for key in keys(row))]
        if not rows:
            raise millplan.DataError(
                f'No row of {self.view} has the name "{self.name}". Leave --name out to see them '
                "all."
            )
        return rows
