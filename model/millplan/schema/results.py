"""The result tables. Each has the keys of a data table, and the columns of its families."""

from dataclasses import dataclass
from functools import cached_property

from millplan.schema import tables as t
from millplan.schema.families import FAMILIES, Column, Family
from millplan.schema.fields import Field, Kind, Measure, Table


@dataclass(frozen=True)
class ResultField(Field):
    low: str | None = None  # the data's fields between which a quantity lies
    high: str | None = None
    worth: str | None = None  # the column that says what moving its binding limit is worth
    price: str | None = None  # the data's field that prices it, or the quantity that it is about

    @property
    def is_quantity(self) -> bool:
        """If not, it is money for one more unit: in present value when the plan is discounted."""
        return self.kind is Kind.QUANTITY

    @property
    def adds_up(self) -> bool:
        """Whether its total over the periods means anything."""
        return self.measure is Measure.FLOW


@dataclass(frozen=True, eq=False)
class ResultTable:
    name: str
    source: Table
    fields: tuple[ResultField, ...]
    advanced: bool = False  # a result has it only where the plan has blends

    @cached_property
    def by_name(self) -> dict[str, ResultField]:
        return {field.name: field for field in self.fields}

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.source.key_columns, "time", *self.by_name)


def _field(column: Column, measure: Measure, *links: str | None, of: str = "") -> ResultField:
    kind = Kind.MONEY if measure is Measure.PRICE else Kind.QUANTITY
    own = (column.name, kind, None, column.label, column.unit, column.help, (), False)
    return ResultField(
        *own, *(each or None for each in links), measure=measure, of=(of,) if of else ()
    )


def _table(name: str, source: Table, *derived: ResultField) -> ResultTable:
    """The quantities, then what they are worth. Only blends have columns that are `derived`."""
    own = [each for each in FAMILIES.values() if each.table is source]
    quantities = [
        _field(
            f.result,
            f.measure,
            f.low,
            f.high,
            f.worth.name if f.worth else None,
            f.price,
            of=f.name,
        )
        for f in own
        if f.result
    ]
    worths = [
        _field(f.worth, Measure.PRICE, None, None, None, f.price, of=f.name) for f in own if f.worth
    ]
    return ResultTable(name, source, (*quantities, *worths, *derived), bool(derived))


# fmt: off
RESULT_TABLES = {table.name: table for table in (
    _table("materials", t.MATERIAL_TIMES),
    _table("conversions", t.CONVERSIONS),
    _table("facilities", t.FACILITY_TIMES),
    _table("facility_inputs", t.FACILITY_INPUTS),
    _table("facility_outputs", t.FACILITY_OUTPUTS),
    _table("activities", t.ACTIVITIES),
    _table("storage_areas", t.STORAGE_AREAS),
    _table("storage_materials", t.STORAGE_MATERIALS),
    _table("blend_inputs", t.ACTIVITY_INPUTS,
           _field(Column("share", "share", "Its part of the blend.", ""), Measure.RATIO,
                  "min_share", "max_share")),
    _table("blend_specs", t.BLEND_SPECS,
           _field(Column("low", "at least", "The inputs' min contents, averaged by quantity.", ""),
                  Measure.RATIO),
           _field(Column("high", "at most", "The inputs' max contents, averaged by quantity.", ""),
                  Measure.RATIO),
           _field(Column("marginal_value", "marginal value",
                         "What raising the limit that binds by one unit is worth.", "{money}"),
                  Measure.PRICE)),
)}
# fmt: on
_RESULTS_OF = {table.source: table.name for table in RESULT_TABLES.values()}


def result_column(family: Family, worth: bool = False) -> tuple[str, str]:
    """The result table and the column that hold a family's values, or what they are worth."""
    column = family.worth if worth else family.result
    assert column is not None, family.name
    return _RESULTS_OF[family.table], column.name
