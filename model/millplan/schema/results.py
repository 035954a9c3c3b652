"""The result tables. Each has the keys of a data table, and the columns of its families."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from millplan.schema import tables as t
from millplan.schema.families import ACTIVE, CAPACITY, CHANGE, FAMILIES, Column, Family
from millplan.schema.fields import Field, Kind, Measure, Table


@dataclass(frozen=True)
class ResultField(Field):
    low: str | None = None  # the data's fields between which a quantity lies
    high: str | None = None
    worth: str | None = None  # the column that says what moving its binding limit is worth
    raised_by: str | None = None  # the column that adds to its maximum, where a result has it
    price: str | None = None  # the data's field that prices it, or the quantity that it is about

    @property
    def is_quantity(self) -> bool:
        """If not, it is money for one more unit: in present value when the plan is discounted."""
        return self.kind is Kind.QUANTITY

    @property
    def adds_up(self) -> bool:
        """Whether its total over the periods means anything."""
        return self.measure in (Measure.FLOW, Measure.EVENTS)


@dataclass(frozen=True, eq=False)
class ResultTable:
    """Every row has the `fields`. It has the `extras` too where the plan uses their features."""

    name: str
    source: Table
    fields: tuple[ResultField, ...]
    advanced: bool = False  # a result has it only where the plan uses its feature
    extras: tuple[ResultField, ...] = ()

    @cached_property
    def by_name(self) -> dict[str, ResultField]:
        return {field.name: field for field in (*self.fields, *self.extras)}

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.source.key_columns, "time", *(field.name for field in self.fields))


def _field(column: Column, measure: Measure, **links: Any) -> ResultField:
    kind = Kind.MONEY if measure is Measure.PRICE else Kind.QUANTITY
    own = (column.name, kind, None, column.label, column.unit, column.help)
    return ResultField(*own, measure=measure, **links)


def _table(name: str, source: Table, *derived: ResultField, advanced: bool = False) -> ResultTable:
    """The families' quantities, then what they are worth, and then what is derived from them."""
    quantities, worths = [], []
    for f in (each for each in FAMILIES.values() if each.table is source):
        links = {"price": f.price or None, "of": (f.name,), "advanced": f.optional}
        if f.result:
            limits = {
                "low": f.low or None,
                "high": f.high or None,
                "worth": f.worth and f.worth.name,
            }
            raised_by = ADDED_CAPACITY.name if f is CAPACITY else None
            quantities.append(_field(f.result, f.measure, raised_by=raised_by, **limits, **links))
        if f.worth:
            worths.append(_field(f.worth, Measure.PRICE, **links))
    fields = (*quantities, *worths, *derived)
    usual, extras = (
        tuple(each for each in fields if each.advanced is flag) for flag in (False, True)
    )
    return ResultTable(name, source, usual, advanced or source.advanced, extras)


ADDED_CAPACITY = _field(
    Column("added", "by projects", "Capacity that projects add, or below 0 remove.", t.CAPACITY),
    Measure.FLOW,
    of=(ACTIVE.name,),
    advanced=True,
)
POSITION = _field(
    Column("position", "position", "Its place among the facility's changes in the period.", ""),
    Measure.NONE,
    of=(CHANGE.name,),
)

# fmt: off
RESULT_TABLES = {table.name: table for table in (
    _table("materials", t.MATERIAL_TIMES),
    _table("conversions", t.CONVERSIONS),
    _table("facilities", t.FACILITY_TIMES, ADDED_CAPACITY),
    _table("facility_inputs", t.FACILITY_INPUTS),
    _table("facility_outputs", t.FACILITY_OUTPUTS),
    _table("activities", t.ACTIVITIES),
    _table("storage_areas", t.STORAGE_AREAS),
    _table("storage_materials", t.STORAGE_MATERIALS),
    _table("blend_inputs", t.ACTIVITY_INPUTS,
           _field(Column("share", "share", "Its part of the blend.", ""), Measure.RATIO,
                  low="min_share", high="max_share"), advanced=True),
    _table("blend_specs", t.BLEND_SPECS,
           _field(Column("low", "at least", "The inputs' min contents, averaged by quantity.", ""),
                  Measure.RATIO),
           _field(Column("high", "at most", "The inputs' max contents, averaged by quantity.", ""),
                  Measure.RATIO),
           _field(Column("marginal_value", "marginal value",
                         "What raising the limit that binds by one unit is worth.", "{money}"),
                  Measure.PRICE), advanced=True),
    _table("changeovers", t.CHANGEOVERS, POSITION),
    _table("projects", t.PROJECT_TIMES),
    _table("rules", t.RULE_TIMES),
)}
# fmt: on
_RESULTS_OF = {table.source: table.name for table in RESULT_TABLES.values()}


def result_column(family: Family, worth: bool = False) -> tuple[str, str]:
    """The result table and the column that hold a family's values, or what they are worth."""
    column = family.worth if worth else family.result
    assert column is not None, family.name
    return _RESULTS_OF[family.table], column.name
