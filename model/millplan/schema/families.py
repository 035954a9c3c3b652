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
    optional: bool = False  # a statement has it only where the plan can incur it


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
    delay: str | None = None  # a field that makes it later still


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
    optional: bool = False  # results have it only where the plan fills in one of its fields
    needs: Table | None = None  # or, if that is given, only where this table has a row
    misses: str = ""  # the limit, in its own table, that it lets a plan miss at its price
    burden: bool = False  # a plan has it only for a reason, so why asks what less would cost
    absent: str = ""  # why there is none of it, where it has its price and yet no member
    yes_or_no: bool = False  # it is 1 or 0, so why asks what the other would cost
    part_of: "Family | None" = None  # the quantity that it helps to model
    # A family that ties one period to another says what becomes of that when a plan is cut there:
    carried_to: tuple[str, ...] = ()  # the fields of the later plan that take it over
    not_carried: str = ""  # or else what is lost, for the planner to be told. {what} is its lines.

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
PENALTIES = Term("penalties", "Penalties", "The cost of shortages, lateness and missed rules", True)
INVESTING = Term("projects", "Projects", "The cost of starting and running projects", True)
PROFIT = Term("profit", "Profit", "Revenue less the costs")
TERMS = (REVENUE, PURCHASES, CONVERTING, RUNNING, HOLDING, OUTSOURCING, PENALTIES, INVESTING)
"""Revenue, and then the costs."""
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
    flows=(Flow(+1, "bought", "{0} bought, when it arrives.", delay="order_lead_time"),),
    party="market", carried_to=("receipt",),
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
    party="stock", carried_to=("initial_inventory",),
    some="{amount} of {0} is kept", none="No {0} is kept",
    step=(6, "keep {amount} of {0} in stock at the end of {time}, at {price}"))
LEVEL = Family(
    "run", t.ACTIVITIES, "The level of an activity.", term=RUNNING, decision=True, headline=4,
    result=Column("level", "level", "How much of the activity to run.", ""),
    worth=_MARGIN._replace(unit="{money}/unit"), carried_to=("receipt",),
    some="{0} runs {amount} of {1}", none="{0} does not run {1}",
    step=(3, "run {amount} of {1} at {0} in {time}, at a cost of {price}"))
INPUT_TOTAL = Family(
    "input_total", t.FACILITY_INPUTS, "A facility's input is what its activities use.")
OUTPUT_TOTAL = Family(
    "output_total", t.FACILITY_OUTPUTS, "A facility's output is what its activities make.",
    carried_to=LEVEL.carried_to)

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

CHANGE = Family(
    "change", t.CHANGEOVERS, "1 if a facility changes from one activity to another, and else 0.",
    measure=Measure.EVENTS, term=RUNNING, decision=True, whole=True, yes_or_no=True,
    result=Column("made", "made", "1 if this change is made in the period.", ""),
    some="{0} changes from {1} to {2}", none="{0} does not change from {1} to {2}",
    absent="the activity that it leads to does not exist then")
SET_UP = Family(
    "set_up", t.ACTIVITIES, "1 if a facility ends the period set up for an activity, and else 0.",
    measure=Measure.STOCK, whole=True, yes_or_no=True, optional=True, needs=t.CHANGEOVERS,
    carried_to=("initial_activity",),
    result=Column("set_up", "ends on it", "1 if the facility ends the period set up for it.", ""),
    some="{0} is left set up for {1}", none="{0} is not left set up for {1}")
_OfChanges = partial(Family, table=t.ACTIVITIES, part_of=CHANGE, needs=t.CHANGEOVERS)
_FromSetUp = partial(_OfChanges, carried_to=SET_UP.carried_to)
SET_UP_AT_START = _OfChanges(
    "set_up_at_start", help="1 if a facility starts set up for an activity.", whole=True)
ONE_SET_UP = _OfChanges(
    "one_set_up", table=t.FACILITY_TIMES, help="A facility starts set up for one activity.")
CHANGED_TO = _OfChanges("changed_to", help="1 if a facility changes to an activity.", whole=True)
CHANGES_TO = _OfChanges("changes_to", help="One change leads to an activity, or none.")
SET_UP_BALANCE = _FromSetUp(
    "set_up_balance", help="A set-up that is there or is made is changed again, or stays.")
ONLY_IF_SET_UP = _FromSetUp("only_if_set_up", help="An activity runs only if it is set up.")
MAY_GO_ON = _FromSetUp("may_go_on", help="The activity that a period begins on is free to run.")
BEGINS_RUN = _OfChanges("begins_run", help="A change begins a run, which may be empty.")
EMPTY_RUN = _OfChanges("empty_run", help="1 if a change begins a run that makes nothing.",
                       whole=True, term=RUNNING, part_of=LEVEL)
EMPTY_IF_BEGUN = _OfChanges("empty_if_begun", help="Only a change begins an empty run.")
EMPTY_OR_NOT = _OfChanges("empty_or_not", help="A run is empty or it is not.")
_OfPairs = partial(_OfChanges, table=t.CHANGEOVERS)
AHEAD = _OfPairs("ahead", help="How many changes of the period are reached by way of this one.")
ONLY_IF_CHANGED = _OfPairs("only_if_changed", help="Only a change that is made leads anywhere.")
REACHED = _FromSetUp("reached", help="What is changed to is reached from the first set-up.")
NO_SHUTTLE = _OfPairs("no_shuttle", help="Two activities do not just change to each other.",
                      carried_to=SET_UP.carried_to)

MIXED = _OfLevel("mix", t.ACTIVITY_INPUTS, "Units of an input that go into a blend.", decision=True,
                 result=Column("quantity", "mixed", "How much of the input goes into the blend."))
MIX_TOTAL = _OfLevel("mix_total", t.ACTIVITIES, "A blend's inputs add up to its level.")
LEAST_SHARE = _OfLevel("least_share", t.ACTIVITY_INPUTS, "An input has its least part.")
MOST_SHARE = _OfLevel("most_share", t.ACTIVITY_INPUTS, "An input keeps to its largest part.")
LEAST_CONTENT = _OfLevel("least_content", t.BLEND_SPECS, "A blend contains enough.")
MOST_CONTENT = _OfLevel("most_content", t.BLEND_SPECS, "A blend does not contain too much.")

_OfBuying = partial(Family, table=t.MATERIAL_TIMES, part_of=BOUGHT)
ORDER_BATCHES = _OfBuying("order_batches", help="A whole number of batches bought.", whole=True)
WHOLE_ORDERS = _OfBuying("whole_orders", help="What is bought is so many batches.")
ORDERS = _OfBuying("orders", help="1 if any is bought, and else 0.", whole=True, term=PURCHASES)
ONLY_IF_ORDERED = _OfBuying("only_if_ordered", help="Nothing is bought without an order.")
LEAST_ORDER = _OfBuying("least_order", help="An order is at least the minimum.")

_OfMaterials = partial(Family, table=t.MATERIAL_TIMES, optional=True)
BACKLOG = _OfMaterials(
    "owe", help="Units sold and not delivered by the period's end.", measure=Measure.STOCK,
    term=PENALTIES, result=Column("backlog", "backlog", "Sold, and owed at the end of the period."),
    worth=_Worth("backlog_reduced_cost", "backlog margin", "The gain from owing one more unit."),
    flows=(Flow(+1, "owed at end", "{0} sold and still owed when the period ends."),
           Flow(-1, "owed at start", "{0} owed when the period begins.", lag=1)),
    party="backlog", carried_to=("initial_backlog",),
    some="{amount} of {0} is owed", none="No {0} is owed",
    burden=True, absent="nothing may be owed after the last period",
    step=(7, "owe {amount} of {0} at the end of {time}, at {price}"))
OWED_AT_START = _OfMaterials("owed_at_start", help="The opening backlog.", measure=Measure.STOCK,
                             part_of=BACKLOG)
ONLY_SALES_OWED = _OfMaterials("only_sales_owed", help="Only what was sold can be owed.",
                               part_of=BACKLOG, carried_to=BACKLOG.carried_to)
SHORT = _OfMaterials(
    "short", help="Units by which the least sale is missed.", term=PENALTIES,
    result=Column("short", "short", "How much less than the sell min is sold."),
    some="{0} is {amount} short of its sell_min", none="{0} is not short",
    misses="sell_min", burden=True)
LEAST_SALE = _OfMaterials("least_sale", help="What is sold or short is at least the minimum.",
                          part_of=SOLD)
WASTED = _OfMaterials(
    "waste", help="Units thrown away.", term=HOLDING, decision=True,
    result=Column("wasted", "wasted", "How much is thrown away."),
    flows=(Flow(-1, "wasted", "{0} thrown away."),), party="waste",
    some="{amount} of {0} is thrown away", none="No {0} is thrown away",
    burden=True, absent="only what has a shelf_life can be",
    step=(8, "throw away {amount} of {0} in {time}, at {price}"))
GONE = _OfMaterials("gone", help="Units that have left so far.", part_of=INVENTORY)
_AGE = "The age of the opening stock of {what} is not kept: its shelf life begins anew."
GONE_TOTAL = _OfMaterials("gone_total", help="What has left grows by what leaves.",
                          part_of=INVENTORY, not_carried=_AGE)
SHELF_LIFE = _OfMaterials("shelf_life", help="Stock leaves within its shelf life.",
                          part_of=INVENTORY, not_carried=_AGE)
CLOSING = _OfMaterials("closing", help="The last period's stock is at least the closing minimum.",
                       measure=Measure.STOCK, part_of=INVENTORY)
RECEIVED = _OfMaterials(
    "receive", help="Units that arrive, already paid for.",
    result=Column("received", "received", "What arrives, already paid for."),
    flows=(Flow(+1, "received", "{0} received, already paid for."),), party="receipts",
    some="{amount} of {0} is received", none="No {0} is received")

STARTS = Family(
    "start", t.PROJECT_TIMES, "How many of a project are started.", measure=Measure.EVENTS,
    term=INVESTING, decision=True, whole=True,
    carried_to=(t.UNDERWAY.name, "min_starts", "max_starts"),
    result=Column("starts", "starts", "How many are started in the period.", ""),
    some="{0} is started ({amount})", none="{0} is not started", burden=True,
    step=(0, "start {amount} of {0} in {time}, at {price}"))
ACTIVE = Family(
    "active", t.PROJECT_TIMES, "How many of a project are in effect.", measure=Measure.STOCK,
    term=INVESTING, whole=True,
    result=Column("active", "in effect", "How many are in effect in the period.", ""),
    some="{0} is in effect ({amount})", none="{0} is not in effect", burden=True,
    step=(1, "keep {amount} of {0} in effect in {time}, at {price}"))
UNDERWAY = Family(
    "started_before", t.PROJECT_TIMES, "Those in effect that were started before the plan.",
    measure=Measure.STOCK, part_of=ACTIVE)
ACTIVE_TOTAL = Family(
    "active_total", t.PROJECT_TIMES, "A start takes effect, and ends, on time.", part_of=ACTIVE,
    carried_to=(t.UNDERWAY.name,))
START_COUNT = Family(
    "start_count", t.PROJECT_TIMES, "The starts over all periods are within their limits.",
    measure=Measure.EVENTS, part_of=STARTS, carried_to=("min_starts", "max_starts"))

RULE = Family(
    "rule", t.RULE_TIMES, "A rule's value is within its limits, but for what is paid for.",
    measure=Measure.TOTAL, result=Column("value", "value", "What the rule limits.", "{rule}"),
    worth=_SHADOW_PRICE._replace(unit="{money}/{rule}"), carried_to=(t.RULE_START.name,),
    some="The rule {0} stands at {amount}", none="The rule {0} stands at 0",
    absent="a change with no initial begins in the second period")
UNDER = Family(
    "under", t.RULE_TIMES, "How far a rule is below its minimum.", term=PENALTIES,
    result=Column("under", "under", "How far its value is below min.", "{rule}"),
    some="The rule {0} is {amount} under its min", none="The rule {0} is not under its min",
    misses="min", burden=True,
    step=(9, "fall {amount} under the rule {0} in {time}, at {price}"))
OVER = Family(
    "over", t.RULE_TIMES, "How far a rule is above its maximum.", term=PENALTIES,
    result=Column("over", "over", "How far its value is above max.", "{rule}"),
    some="The rule {0} is {amount} over its max", none="The rule {0} is not over its max",
    misses="max", burden=True,
    step=(9, "go {amount} over the rule {0} in {time}, at {price}"))
_OfRule = partial(Family, table=t.RULE_TIMES, part_of=RULE)
ADDED = _OfRule("added", help="A cumulative rule's terms so far that have weights above 0.")
ADDED_TOTAL = _OfRule("added_total", help="Those terms grow by the period's own.",
                      carried_to=RULE.carried_to)
DEDUCTED = _OfRule("deducted", help="A cumulative rule's terms so far that have weights below 0.")
DEDUCTED_TOTAL = _OfRule("deducted_total", help="Those terms grow by the period's own.",
                         carried_to=RULE.carried_to)
USE = Family("use", t.FACILITY_TIMES, "Capacity used, where a rule weighs it.", part_of=CAPACITY)
USE_TOTAL = Family(
    "use_total", t.FACILITY_TIMES, "Capacity used is what the activities take.", part_of=CAPACITY)
# fmt: on


class LotFamilies(NamedTuple):
    """What models one quantity's batches, and its minimum and fixed cost if it is above 0."""

    quantity: Family
    batches: Family
    whole_batches: Family
    switch: Family
    only_if: Family
    least: Family

    @property
    def batch_field(self) -> str:
        return self.batches.field(Role.COEFFICIENT)

    @property
    def least_field(self) -> str:
        return self.least.field(Role.COEFFICIENT)

    @property
    def switch_fields(self) -> list[str]:
        """The fields that make it matter whether the quantity is above 0."""
        return [field.name for _, field in self.switch.fields]


LOTS = {
    LEVEL: LotFamilies(LEVEL, BATCHES, WHOLE_BATCHES, RUNS, ONLY_IF_RUNS, LEAST_RUN),
    BOUGHT: LotFamilies(BOUGHT, ORDER_BATCHES, WHOLE_ORDERS, ORDERS, ONLY_IF_ORDERED, LEAST_ORDER),
}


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


def _committed(table: Table, field: Field) -> Family:
    decision, help = FAMILIES[field.commits], "A decision is what it is committed to."
    return Family(
        field.of[0], table, help, measure=decision.measure, part_of=decision.part_of or decision
    )


TIERS = {
    BOUGHT: _tiers("buy", t.PRICE_TIERS, BOUGHT),
    SOLD: _tiers("sell", t.PRICE_TIERS, SOLD),
    LEVEL: _tiers("cost", t.COST_TIERS, LEVEL),
}
COMMITTED = {
    FAMILIES[field.commits]: _committed(table, field)
    for table in t.COMMITMENTS
    for field in table.fields
}
"""Each family of decisions, and the constraints that hold it to its committed values."""
SHARED = [each for each in FAMILIES.values() if each.decision and each is not WASTED]
"""The decisions that a hedge makes for all its cases. What spoils follows from them."""
HEADLINES = sorted((each for each in FAMILIES.values() if each.headline), key=lambda f: f.headline)
FLOWS = [(family, flow) for family in FAMILIES.values() for flow in family.flows]
