"""Settling the decimal mark once for a whole source, from all of its numbers."""

from collections.abc import Iterable

from millplan.common.wording import quoted
from millplan.schema.numbers import AmbiguousNumber, BadValue, Notation, decimal_mark_of
from millplan.schema.problems import Problem

_NAMES = {",": "a decimal comma", ".": "a decimal point"}
_CURE = "Or name the decimal mark: --decimal . or --decimal ,"


def cell_problem(
    fault: BadValue, table: str | None, row: int | None, field: str | None = None
) -> Problem:
    """For a source's cell that cannot be read. It says so if naming the mark would cure it."""
    if isinstance(fault, AmbiguousNumber):
        return Problem(f"{fault} {_CURE}", table, row, field, decimal_doubt=str(fault))
    return Problem(str(fault), table, row, field)


class DecimalMark:
    """Gathers the numbers that show a source's decimal mark, such as 300,50 or 1.200.000."""

    def __init__(self, named: str | None) -> None:
        self._named = named
        self._shown: dict[str, str] = {}  # for each mark, the first cell that shows it
        self._hinted: dict[str, str] = {}
        self._commas_serve_both = False  # whether a comma-separated file has a decimal comma

    def observe(
        self,
        table: str,
        cells: Iterable[tuple[int, object]],
        trust_point: bool,
        is_read: bool = True,
    ) -> None:
        """Takes cells with their rows. Those that are not read count only if no others do."""
        found, seen = self._shown if is_read else self._hinted, set()
        for row, cell in cells:
            if isinstance(cell, str) and cell not in seen and self._may_be_new(cell, found):
                seen.add(cell)
                if mark := decimal_mark_of(cell):
                    found.setdefault(mark, f"{quoted(cell.strip())} ({table}, row {row})")
                    self._commas_serve_both |= trust_point and mark == ","

    @staticmethod
    def _may_be_new(cell: str, found: dict[str, str]) -> bool:
        """Spares a large export, whose numbers all have one point, from being parsed twice."""
        return "." not in found or "," in cell or cell.count(".") > 1 or not cell[-1:].isdigit()

    def notation(self, trust_point: bool) -> Notation:
        """Conflicting marks matter only to a number with two readings, which is then refused."""
        shown = self._shown or self._hinted
        if trust_point and set(shown) == {","} and not (self._named or self._commas_serve_both):
            # As when one file of an export has been saved again in another country's spreadsheet.
            doubt = f"this file is comma-separated, but another has {_NAMES[',']}, in {shown[',']}"
            return Notation(frozenset(_NAMES), trust_point, doubt)
        if self._named or len(shown) < 2:
            return Notation(frozenset(self._named or shown), trust_point)
        doubt = f"the source has both {_NAMES[',']}, in {shown[',']}, and a point, in {shown['.']}"
        return Notation(frozenset(shown), trust_point, doubt)

    def warnings(self) -> list[Problem]:
        """Of a number that goes against the mark that the user named."""
        return [
            Problem(
                f"{cell} can only have {_NAMES[mark]}, and was read so. Check that --decimal "
                f"{self._named} is right for the rest.",
                severity="warning",
            )
            for mark, cell in self._shown.items()
            if self._named and mark != self._named
        ]
