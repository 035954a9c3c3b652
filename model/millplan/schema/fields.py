"""What a declaration of a table or a field consists of."""

import math
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto
from functools import cached_property
from importlib import import_module

Value = float | str | None


class Kind(Enum):
    TEXT = "text"
    MONEY = "any number"
    QUANTITY = "0 or more"
    MAXIMUM = "0 or more, or inf"
    POSITIVE = "above 0"
    INTEREST = "0.02 or 2%"
    WHOLE = "a whole number"
    SHARE = "from 0 to 1"
    FLAG = "yes or no"
    OBJECTIVES = "a list of objectives"
    SIGNED = "above or below 0"
    FLOOR = "any number, or -inf"
    CEILING = "any number, or inf"
    WHOLE_MAXIMUM = "a whole number, or inf"
    CHOICE = "one of a few words"
    ACTIVITY = "one of the facility's activities"  # users see its name, and a row holds its id

    @property
    def is_signed(self) -> bool:
        """Whether it may be below 0."""
        return self in (Kind.MONEY, Kind.INTEREST, Kind.SIGNED, Kind.FLOOR, Kind.CEILING)

    @property
    def is_whole(self) -> bool:
        return self in (Kind.WHOLE, Kind.WHOLE_MAXIMUM)

    @property
    def no_limit(self) -> float | None:
        """The value that stands for no limit, if it can have none."""
        if self is Kind.FLOOR:
            return -math.inf
        return math.inf if self in (Kind.MAXIMUM, Kind.CEILING, Kind.WHOLE_MAXIMUM) else None


class Measure(Enum):
    """What a number measures, which says how it depends on the length of a period."""

    NONE = auto()  # a label or a choice
    FLOW = auto()  # a quantity in one period
    STOCK = auto()  # a quantity at one moment
    LOT = auto()  # a quantity for each batch, run or set-up
    PRICE = auto()  # money for each unit, or each time
    RENT = auto()  # money for each unit and period
    RATIO = auto()  # one quantity for each unit of another
    GROWTH = auto()  # the part by which an amount grows in a period
    DECAY = auto()  # the part of an amount that is lost in a period
    PERIODS = auto()  # a count of periods
    EVENTS = auto()  # how often something happens
    TOTAL = auto()  # a rule's sum, which measures whatever its terms do


class Role(Enum):
    """What a field is to the LP's families that it names."""

    LOWER = auto()
    UPPER = auto()
    PRICE = auto()
    OPENING = auto()  # the family's value before the first period
    GIVEN = auto()  # the family's value, which the plan cannot choose
    FIXED = auto()  # a value that the planner has committed a decision to
    COEFFICIENT = auto()


class Relief(Enum):
    """Maximums that a planner would think of raising together, in the order that repairs try."""

    CAPACITY = auto()
    SUPPLY = auto()
    DEMAND = auto()
    ROOM = auto()
    THROUGHPUT = auto()
    POLICY = auto()


@dataclass(frozen=True)
class Field:
    """A column. In `unit`, {money}, {material}, {facility} and {rule} are the user's labels.

    In a phrase, {0} and {1} are the row's keys, {amount} is the value with its unit, and {at_most}
    is "at most {amount} of", or "no". {times} is the value as "once" or "2 times".
    """

    name: str
    kind: Kind
    default: Value
    label: str
    unit: str
    help: str
    aliases: tuple[str, ...] = ()
    ratio: bool = False  # may be written as a percentage
    _: KW_ONLY
    advanced: bool = False  # shown only where it is used
    known_as: tuple[str, ...] = ()  # planners' names that can mean no other field
    measure: Measure = Measure.NONE
    role: Role | None = None
    of: tuple[str, ...] = ()  # the names of the families in which it has that role
    below: str | None = None  # for a minimum, the maximum that it may not exceed
    states: str = ""  # how it reads in a conflict
    eased: str = ""  # how giving way on it reads in a repair
    condition: bool = False  # it rules plans out without being a bound, so a conflict names it
    relief: Relief | None = None
    pays: str = ""  # for a material's price, how its marginal value compares with it
    choices: tuple[str, ...] = ()
    weighs: str = ""  # for a rule's weight, the family that it multiplies
    commits: str = ""  # for a commitment, the family of decisions that it fixes
    changes_results: bool = True  # if not, an edit leaves the results current
    for_costing: bool = False  # only costing reads it, so no question about the plan applies

    @property
    def is_text(self) -> bool:
        return self.kind in (Kind.TEXT, Kind.OBJECTIVES, Kind.CHOICE, Kind.ACTIVITY)

    @property
    def is_reference(self) -> bool:
        """Whether it names a record."""
        return self.kind is Kind.ACTIVITY

    @property
    def default_number(self) -> float:
        return math.nan if self.default is None else float(self.default)


@dataclass(frozen=True)
class Key:
    """A key column, and the table of records that its names come from: "" for a plain value."""

    column: str
    records: str
    aliases: tuple[str, ...] = ()

    @property
    def names_activity(self) -> bool:
        return self.records == "activity_names"


class Shape(Enum):
    SETTINGS = auto()  # one row
    RECORDS = auto()  # a row is a named record
    PERIODS = auto()  # numbers by period of records that exist in all periods
    LINKS = auto()  # numbers by period of something that exists only where it has a row


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    shape: Shape
    noun: str
    keys: tuple[Key, ...]
    fields: tuple[Field, ...]
    help: str
    defines: str | None = None  # the records that a new name in this table creates
    advanced: bool = False  # shown and exported only where it is used
    pairs: bool = False  # once a facility has any row, each two of its activities are a line

    def __reduce__(self) -> tuple[object, ...]:
        """A table is known by its identity, so another process must get its own copy of it."""
        return _declared, (self.name,)

    @property
    def timed(self) -> bool:
        return self.shape in (Shape.PERIODS, Shape.LINKS)

    @cached_property
    def holds_commitments(self) -> bool:
        return any(field.commits for field in self.fields)

    @cached_property
    def key_columns(self) -> tuple[str, ...]:
        """The keys as users write them: an activity goes by its facility and its own name."""
        columns = tuple(key.column for key in self.keys)
        if self.activity_key is None:
            return columns
        at = columns.index(self.activity_key)
        return (*columns[:at], "facility", *columns[at:])

    @cached_property
    def activity_key(self) -> str | None:
        """The first key column that names an activity."""
        return next((key.column for key in self.keys if key.names_activity), None)

    @cached_property
    def references(self) -> tuple[Field, ...]:
        """The fields that name a record."""
        return tuple(field for field in self.fields if field.is_reference)

    @cached_property
    def columns(self) -> tuple[str, ...]:
        time = ("time",) if self.timed else ()
        return (*self.key_columns, *time, *self.by_name)

    @cached_property
    def by_name(self) -> dict[str, Field]:
        return {field.name: field for field in self.fields}

    @cached_property
    def ranges(self) -> dict[str, str]:
        """Each minimum, and the maximum that it may not exceed."""
        return {field.name: field.below for field in self.fields if field.below}

    @cached_property
    def cells(self) -> dict[str, int]:
        """Where each value stands in a stored row."""
        own: tuple[str, ...] = ()
        if self.shape is Shape.RECORDS:
            own = ("name", "position", *self.key_columns[:-1])
        return {name: index for index, name in enumerate((*own, *self.by_name))}

    @cached_property
    def blank(self) -> tuple[None, ...]:
        return (None,) * len(self.cells)


def _declared(name: str) -> Table:
    table: Table = import_module("millplan.schema.tables").STORED[name]
    return table
