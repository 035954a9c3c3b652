"""The LP's families of variables and constraints, each declared once.

Bounds, prices, material balances, result tables, the statement, explanations and studies all follow
from these and from the fields that name a family in `of`. In a phrase, {0} and {1} are the keys.
"""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property, partial
from typing import NamedTuple

from millplan.schema import tables as t
from millplan.schema.fields import Field, Measure, Role, Table


class Term(NamedTuple):
    """A line of the statement."""

    name: str
    label: str
    help: str


class Column(NamedTuple):
    """A result column. By default it has the unit of a material."""

    name: str
    label: str
    help: str
    unit: str = t.AMOUNT


class Flow(NamedTuple):
    """One way in which a variable adds to (+1) or takes from (-1) the balance of a material."""

    sign: int
    label: str
    help: str  # {0} is the material, and {1} the other party
    key: str = "material"  # the key column that names the material
    times: str | None = None  # a field that multiplies the variable
    lag: int = 0  # it counts so many periods later


FAMILIES: dict[str, "Family"] = {}
"""Every family by name, in the order in which results and flows are shown."""


@dataclass(frozen=True, eq=False)
class Family:
    """One variable or constraint for each line of `table` and each period in which it applies."""

    name: str
    table: Table
    help: str
    _: KW_ONLY
    measure: Measure = Measure.FLOW
    result: Column | None = None  # for its value
    worth: Column | None = None  # for its reduced cost or shadow price
    term: Term | None = None  # where its price counts
    decision: bool = False  # the planner chooses it, where others follow from what is chosen
    whole: bool = False  # it takes whole numbers
    flows: tuple[Flow, ...] = ()
    party: str = ""  # whom its flows are with, where its keys do not say
    some: str = ""  # how {amount} of it reads
    none: str = ""
    step: tuple[int, str] | None = None  # its rank and its words in an unbounded route
    headline: int = 0  # its rank among what studies show first, if they do
    part_of: "Family | None" = None  # the quantity that it helps to model

    def __post_init__(self) -> None:
        FAMILIES[self.name] = self

    @cached_property
    def fields(self) -> list[tuple[Table, Field]]:
        pairs = ((table, field) for table in t.TABLES.values() for field in table.fields)
        return [(table, field) for table, field in pairs if self.name in field.of]

    def field(self, role: Role) -> str:
        """The name of its field in that role. Empty if it has none."""
        return next((field.name for _, field in self.fields if field.role is role), "")

    @cached_property
    def low(self) -> str:
        return self.field(Role.LOWER)

    @cached_property
    def high(self) -> str:
        return self.field(Role.UPPER)

    @cached_property
    def price(self) -> str:
        return self.field(Role.PRICE)


# fmt: off
REVENUE = Term("revenue", "Revenue", "What is sold, times its price")
PURCHASES = Term("purchases", "Purchases", "What is bought, times its price")
CONVERTING = Term("conversions", "Conversions", "The cost of converting materials")
RUNNING = Term("activities", "Activities", "The cost of running activities")
HOLDING = Term("inventory", "Inventory", "The cost of keeping stock")
OUTSOURCING = Term("outsourcing", "Outsourcing", "The cost of extra capacity")
PROFIT = Term("profit", "Profit", "Revenue less the five costs")
TERMS = (REVENUE, PURCHASES, CONVERTING, RUNNING, HOLDING, OUTSOURCING)
"""Revenue, and then the costs. Stored results have them in this order."""
PRODUCT_COSTS = (PURCHASES, CONVERTING, RUNNING, OUTSOURCING)
"""The costs that costing passes on to materials. It leaves the others unallocated."""
STATEMENT = {each.name: each for each in (*TERMS, PROFIT)}

_Worth = partial(Column, unit=t.PRICE)
_LIMIT = "What raising the limit that binds by one unit is worth."
_MARGIN = _Worth("reduced_cost", "margin", _LIMIT)
_SHADOW_PRICE = Column("marginal_value", "marginal value", _LIMIT, "{money}/unit")

BALANCE = Family(
    "balance", t.MATERIAL_TIMES, "What arrives of a material equals what leaves or stays.",
    worth=_Worth("marginal_value", "marginal value",
                 "What one more unit, arriving free, is worth."))
BOUGHT = Family(
    "buy", t.MATERIAL_TIMES, "Units bought.", term=PURCHASES, decision=True, headline=2,
    result=Column("bought", "bought", "How much to buy."),
    worth=_Worth("buy_reduced_cost", "buy margin", "The gain from buying one more unit."),
    flows=(Flow(+1, "bought", "{0} bought."),), party="market",
    some="{amount} of {0} is bought", none="{0} is not bought",
    step=(1, "buy {amount} of {0} in {time} at {price}"))
SOLD = Family(
    "sell", t.MATERIAL_TIMES, "Units sold.", term=REVENUE, decision=True, headline=1,
    result=Column("sold", "sold", "How much to sell."),
    worth=_Worth("sell_reduced_cost", "sell margin", "The gain from selling one more unit."),
    flows=(Flow(-1, "sold", "{0} sold."),), party="market",
    some="{amount} of {0} is sold", none="{0} is not sold",
    step=(5, "sell {amount} of {0} in {time} at {price}"))
TAKEN_IN = Family(
    "input", t.FACILITY_INPUTS, "Units that a facility uses.",
    result=Column("quantity", "taken in", "How much the facility uses."), worth=_MARGIN,
    flows=(Flow(-1, "used", "{0} used by {1}."),),
    some="{0} takes in {amount} of {1}", none="{0} takes in no {1}")
PUT_OUT = Family(
    "output", t.FACILITY_OUTPUTS, "Units that a facility makes.",
    result=Column("quantity", "put out", "How much the facility makes."), worth=_MARGIN,
    flows=(Flow(+1, "made", "{0} made by {1}."),),
    some="{0} makes {amount} of {1}", none="{0} makes no {1}")
CONVERTED = Family(
    "convert", t.CONVERSIONS, "Units converted.", term=CONVERTING, decision=True,
    result=Column("quantity", "converted", "How much to convert."), worth=_MARGIN,
    flows=(Flow(-1, "converted", "{0} converted to {1}.", "from"),
           Flow(+1, "converted", "{0} converted from {1}.", "to", times="yield")),
    some="{amount} of {0} is converted to {1}", none="{0} is not converted to {1}",
    step=(4, "convert {amount} of {0} to {1} in {time}, at a cost of {price}"))
INVENTORY = Family(
    "stock", t.MATERIAL_TIMES, "Stock at the period's end.", measure=Measure.STOCK, term=HOLDING,
    result=Column("inventory", "stock", "Stock at the end of the period."),
    worth=_Worth("inventory_reduced_cost", "stock margin", "The gain from keeping one more unit."),
    flows=(Flow(-1, "at end", "{0} in stock when the period ends."),
           Flow(+1, "at start", "{0} in stock when the period begins.", lag=1),
           Flow(-1, "lost", "{0} lost from the last period's stock.", times="inv_loss", lag=1)),
    party="stock",
    some="{amount} of {0} is kept", none="No {0} is kept",
    step=(6, "keep {amount} of {0} in stock at the end of {time}, at {price}"))
LEVEL = Family(
    "run", t.ACTIVITIES, "The level of an activity.", term=RUNNING, decision=True, headline=4,
    result=Column("level", "level", "How much of the activity to run.", ""),
    worth=_MARGIN._replace(unit="{money}/unit"),
    some="{0} runs {amount} of {1}", none="{0} does not run {1}",
    step=(3, "run {amount} of {1} at {0} in {time}, at a cost of {price}"))
INPUT_TOTAL = Family(
    "input_total", t.FACILITY_INPUTS, "A facility's input is what its activities use.")
OUTPUT_TOTAL = Family(
    "output_total", t.FACILITY_OUTPUTS, "A facility's output is what its activities make.")

CAPACITY = Family(
    "capacity", t.FACILITY_TIMES, "Capacity used, less any extra, is within the limits.",
    result=Column("used", "used", "Capacity in use, extra capacity included.", t.CAPACITY),
    worth=_SHADOW_PRICE._replace(unit="{money}/{facility}"), headline=3,
    some="{0} uses {amount}", none="{0} stands idle")
LEAST_USE = Family(
    "least_use", t.FACILITY_TIMES, "Capacity used, extra included, is at least the minimum.",
    part_of=CAPACITY)
VENDORED = Family(
    "extra", t.FACILITY_TIMES, "Extra capacity bought.", term=OUTSOURCING, decision=True,
    result=Column("vendored", "extra", "Extra capacity to buy.", t.CAPACITY),
    some="{0} buys {amount} extra", none="{0} buys no extra capacity",
    step=(2, "buy {amount} of extra capacity for {0} in {time} at {price}"))

STORAGE_CAPACITY = Family(
    "storage", t.STORAGE_AREAS, "What a storage area holds is within its limits.",
    result=Column("stored", "stored", "What the area holds at the end of the period.", ""),
    worth=_SHADOW_PRICE, measure=Measure.STOCK, some="{0} holds {amount}", none="{0} is empty")
STORED = Family(
    "store", t.STORAGE_MATERIALS, "Units of a material held in a storage area.",
    result=Column("quantity", "stored", "How much of the material the area holds."),
    measure=Measure.STOCK, part_of=STORAGE_CAPACITY)
STORAGE_TOTAL = Family(
    "storage_total", t.MATERIAL_TIMES, "A material's stock is what the areas hold of it.")

_OfLevel = partial(Family, part_of=LEVEL)
BATCHES = _OfLevel("batches", t.ACTIVITIES, "A whole number of batches.", whole=True)
WHOLE_BATCHES = _OfLevel("whole_batches", t.ACTIVITIES, "The level is so many batches.")
RUNS = _OfLevel("runs", t.ACTIVITIES, "1 if an activity runs, and else 0.", whole=True,
                term=RUNNING)
ONLY_IF_RUNS = _OfLevel("only_if_runs", t.ACTIVITIES, "The level is 0 unless it runs.")
LEAST_RUN = _OfLevel("least_run", t.ACTIVITIES, "If it runs, it runs at least its minimum.")

MIXED = _OfLevel("mix", t.ACTIVITY_INPUTS, "Units of an input that go into a blend.", decision=True,
                 result=Column("quantity", "mixed", "How much of the input goes into the blend."))
MIX_TOTAL = _OfLevel("mix_total", t.ACTIVITIES, "A blend's inputs add up to its level.")
LEAST_SHARE = _OfLevel("least_share", t.ACTIVITY_INPUTS, "An input has its least part.")
MOST_SHARE = _OfLevel("most_share", t.ACTIVITY_INPUTS, "An input keeps to its largest part.")
LEAST_CONTENT = _OfLevel("least_content", t.BLEND_SPECS, "A blend contains enough.")
MOST_CONTENT = _OfLevel("most_content", t.BLEND_SPECS, "A blend does not contain too much.")
# fmt: on


class TierFamilies(NamedTuple):
    """What models the tiers of one quantity's price."""

    beyond: Family
    floor: Family
    reached: Family
    ceiling: Family
    only_if: Family


def _tiers(kind: str, table: Table, quantity: Family) -> TierFamilies:
    own = partial(Family, table=table, part_of=quantity)
    return TierFamilies(
        own(f"{kind}_beyond", help="Units beyond a tier's start.", term=quantity.term),
        own(f"{kind}_floor", help="Every unit beyond the start is in the tier."),
        own(f"{kind}_reached", help="1 if a tier is reached, and else 0.", whole=True),
        own(f"{kind}_ceiling", help="No unit before the start is in the tier."),
        own(f"{kind}_only_if", help="A tier is empty unless it is reached."),
    )


TIERS = {
    BOUGHT: _tiers("buy", t.PRICE_TIERS, BOUGHT),
    SOLD: _tiers("sell", t.PRICE_TIERS, SOLD),
    LEVEL: _tiers("cost", t.COST_TIERS, LEVEL),
}
HEADLINES = sorted((each for each in FAMILIES.values() if each.headline), key=lambda f: f.headline)
FLOWS = [(family, flow) for family in FAMILIES.values() for flow in family.flows]
