"""What a user can say about how a scenario's files are to be read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class ReadOptions:
    """The code page, the decimal mark, and what the user's own columns and sheets stand for.

    `mappings` takes a column's or sheet's name to a field, a key or a table, or to None to skip
    it. They hold for this reading alone. `remembered` are those that a plan kept from earlier
    imports: they give way to `mappings`, and a source need not have their names.
    """

    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    mappings: Mapping[str, str | None] = field(default_factory=dict)
    remembered: Mapping[str, str | None] = field(default_factory=dict)
