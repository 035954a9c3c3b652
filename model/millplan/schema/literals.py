"""Key columns that hold a value and name no record: a tier's side, and where it begins."""

from millplan.common.wording import exact_number, quoted
from millplan.schema.fields import Key
from millplan.schema.names import fold
from millplan.schema.numbers import BadValue
from millplan.schema.tables import ABOVE_FIELD, SIDE, SIDES
from millplan.schema.values import is_blank, read_value


def read_literal(key: Key, raw: object) -> float:
    """Raises BadValue."""
    if key is SIDE:
        if fold(str(raw)) not in SIDES:
            raise BadValue(
                f"{'The side is missing' if is_blank(raw) else quoted(str(raw)) + ' is no side'}. "
                "Write buy or sell."
            )
        return float(SIDES.index(fold(str(raw))))
    value = read_value(ABOVE_FIELD, raw)
    if value is None:
        raise BadValue("The tier's start is missing. Enter the quantity above which it applies.")
    return float(value)


def literal_text(key: Key, value: float) -> str:
    return SIDES[int(value)] if key is SIDE else exact_number(value)


def literal_from_text(key: Key, text: str) -> float | None:
    """The reverse of `literal_text`. None if it is no such text."""
    try:
        return read_literal(key, text)
    except BadValue:
        return None
