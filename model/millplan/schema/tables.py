"""The tables. Import, export, editors, help, validation and docs/tables.md follow from these."""

from functools import partial
from math import inf
from typing import Any

from millplan.schema.fields import Field, Key, Kind, Measure, Relief, Role, Shape, Table

TEXT, MONEY, QUANTITY, MAXIMUM = Kind.TEXT, Kind.MONEY, Kind.QUANTITY, Kind.MAXIMUM
POSITIVE, FLAG, SHARE = Kind.POSITIVE, Kind.FLAG, Kind.SHARE
STOCK, LOT = Measure.STOCK, Measure.LOT
PRICE, AMOUNT, CAPACITY = "{money}/{material}", "{material}", "{facility}"

# Aliases are the paper's names for the same columns.
TIME = Key("time", "times", (
    "period", "TimeName", "TimeID", "MatTime", "MatTimeID", "FacTime", "FacTimeID", "ConvTime",
    "CompTime", "InTime", "OutTime", "ActTime", "StoreTime",
))  # fmt: skip
MATERIAL = Key("material", "materials", (
    "MatName", "InName", "OutName", "ActInName", "ActOutName", "StoreMatName",
))  # fmt: skip
FROM = Key("from", "materials", ("MatName", "ConvFrom"))
TO = Key("to", "materials", ("ConvTo",))
CONSTITUENT = Key("constituent", "constituents", ("CompName",))
FACILITY = Key("facility", "facilities", ("FacName", "ActFacName"))
ACTIVITY = Key("activity", "activity_names", ("ActName",))
STORAGE = Key("storage", "storage_names", ("storage_area", "StoreName"))
SIDE, ABOVE = Key("side", ""), Key("above", "")
SIDES = ("buy", "sell")
ABOVE_FIELD = Field("above", QUANTITY, None, "above", AMOUNT, "Where the tier begins.")
Advanced = partial(Field, advanced=True)
ForCosting = partial(Advanced, changes_results=False, for_costing=True)


def _modelled(role: Role, kind: Kind, default: float | None, measure: Measure) -> Any:
    """Makes fields of one role. Each begins with its name and its families, and may differ."""

    def field(
        name: str, of: str, label: str, unit: str, help: str, *aliases: str, **own: Any
    ) -> Field:
        usual: dict[str, Any] = {
            "kind": kind,
            "default": default,
            "measure": measure,
            "of": tuple(of.split()),
        }
        return Field(
            name, label=label, unit=unit, help=help, aliases=aliases, role=role, **usual | own
        )

    return field


Minimum = _modelled(Role.LOWER, QUANTITY, 0.0, Measure.FLOW)
Maximum = _modelled(Role.UPPER, MAXIMUM, inf, Measure.FLOW)
Price = _modelled(Role.PRICE, MONEY, None, Measure.PRICE)
Cost = _modelled(Role.PRICE, MONEY, 0.0, Measure.PRICE)
Opening = _modelled(Role.OPENING, QUANTITY, 0.0, STOCK)
Coefficient = _modelled(Role.COEFFICIENT, QUANTITY, 1.0, Measure.RATIO)

# fmt: off
SETTINGS = Table("settings", Shape.SETTINGS, "setting", (), (
    Field("name", TEXT, None, "name", "", "What the plan is called."),
    Field("currency", TEXT, None, "currency", "", "A label for money, such as $."),
    Field("interest_rate", Kind.INTEREST, 0.0, "interest rate", "",
          "Interest for one period, not one year.", ratio=True, measure=Measure.GROWTH),
    Field("discounted", FLAG, 0.0, "discounted", "",
          "Whether to maximise present value in place of nominal profit."),
    Field("soft_capacities", FLAG, 0.0, "soft capacities", "",
          "Whether extra capacity can be bought wherever it has a vendor_cost."),
    Field("objective", Kind.OBJECTIVES, "profit", "objective", "",
          "What to optimise: profit, cost, revenue, production or utilization, or several in "
          "order of priority."),
    Advanced("time_limit", MAXIMUM, inf, "time limit", "s",
             "The search for whole numbers stops then, and keeps its best plan.",
             changes_results=False),
    Advanced("gap", SHARE, 0.0, "gap", "",
             "That search stops once no plan can be better by more than this part.", ratio=True),
    ForCosting("allocation", TEXT, "value", "allocation", "",
               "How joint outputs share a cost: by value, price, quantity or a constituent."),
), "Choices that hold for the whole plan, written as rows of key and value.")

TIMES = Table("times", Shape.RECORDS, "period", (TIME,), (),
              "The periods, in order.", defines="times")

MATERIALS = Table("materials", Shape.RECORDS, "material", (MATERIAL,), (
    Field("tag", TEXT, None, "tag", "", "A short code, unique if given.", ("MatTag",)),
    Field("type", TEXT, None, "type", "", "A group, such as raw or finished.", ("MatType",)),
    Field("units", TEXT, None, "units", "", "What it is measured in.", ("MatUnits", "unit")),
    Opening("initial_inventory", "stock", "opening stock", AMOUNT, "Stock before the first period.",
            "MatInvZero", "InvZero",
            states="{0} starts with {amount} in stock", eased="start with {amount} less {0}"),
    ForCosting("initial_cost", MONEY, 0.0, "opening cost", PRICE,
               "What a unit of the opening stock has cost.", measure=Measure.PRICE),
), "Everything that is bought, made, stored or sold.", defines="materials")

MATERIAL_TIMES = Table("material_times", Shape.PERIODS, "material period", (MATERIAL,), (
    Price("buy_price", "buy", "buy price", PRICE, "With no price it cannot be bought.",
          pays="Buying more pays below"),
    Minimum("buy_min", "buy", "buy min", AMOUNT, "The least that must be bought.", below="buy_max",
            states="{amount} of {0} must be bought", eased="buy {amount} less {0}"),
    Maximum("buy_max", "buy", "buy max", AMOUNT, "The most that can be bought.",
            states="{at_most} {0} can be bought", eased="buy {amount} more {0}",
            relief=Relief.SUPPLY),
    Price("sell_price", "sell", "sell price", PRICE,
          "With no price it cannot be sold. Below 0 it is a disposal fee.",
          pays="Selling more pays above"),
    Minimum("sell_min", "sell", "sell min", AMOUNT, "The least that must be sold.",
            below="sell_max", states="{0} must sell {amount}", eased="sell {amount} less {0}"),
    Maximum("sell_max", "sell", "sell max", AMOUNT, "The most that can be sold.",
            states="{at_most} {0} can be sold", eased="sell {amount} more {0}",
            relief=Relief.DEMAND),
    Cost("inv_cost", "stock", "stock cost", PRICE, "Charged on the stock at the end of the period.",
         "InvCCost", measure=Measure.RENT),
    Minimum("inv_min", "stock", "stock min", AMOUNT, "The least stock at the period's end.",
            measure=STOCK, below="inv_max",
            states="{amount} of {0} must be in stock", eased="keep {amount} less {0} in stock"),
    Maximum("inv_max", "stock", "stock max", AMOUNT, "The most stock at the period's end.",
            measure=STOCK, relief=Relief.ROOM,
            states="{at_most} {0} can be stored", eased="make room for {amount} more {0}"),
    Coefficient("inv_loss", "stock", "stock loss", "",
                "The share of the closing stock that is gone by the next period.",
                kind=SHARE, default=0.0, measure=Measure.DECAY, ratio=True, advanced=True,
                states="A loss plays a part: a share of {amount} of the stock of {0} is lost "
                       "after it is kept"),
), "Prices and limits of buying, selling and keeping a material.")

CONVERSIONS = Table("conversions", Shape.LINKS, "conversion", (FROM, TO), (
    Coefficient("yield", "convert", "yield", "", "Units received for each unit converted.",
                "ConvYield", ratio=True),
    Cost("cost", "convert", "cost", PRICE, "For each unit converted.", "ConvCost"),
), "One material turned into another without a facility: downgrading, shipping.")

COMPOSITIONS = Table("compositions", Shape.LINKS, "composition", (MATERIAL, CONSTITUENT), (
    Coefficient("min", "least_content", "min", "", "The least it contains.", "CompMin",
                default=0.0, ratio=True, below="max",
                states="A blend plays a part: {0} must contain at least {amount} of {1}"),
    Coefficient("max", "most_content", "max", "", "The most it contains.", "CompMax",
                kind=MAXIMUM, default=inf, ratio=True,
                states="A blend plays a part: {0} may contain at most {amount} of {1}"),
), "What a material contains.", defines="constituents")

FACILITIES = Table("facilities", Shape.RECORDS, "facility", (FACILITY,), (
    Field("tag", TEXT, None, "tag", "", "A short code, unique if given.", ("FacTag",)),
    Field("type", TEXT, None, "type", "", "A group, such as mills.", ("FacType",)),
    Field("units", TEXT, None, "units", "", "What its capacity is measured in.",
          ("FacUnits", "unit")),
), "The places where activities run.", defines="facilities")

FACILITY_TIMES = Table("facility_times", Shape.PERIODS, "facility period", (FACILITY,), (
    Minimum("cap_min", "capacity least_use", "capacity min", CAPACITY,
            "The least that must be used.", below="cap_max",
            states="{0} must run for {amount}", eased="run {0} {amount} less"),
    Maximum("cap_max", "capacity", "capacity max", CAPACITY, "The capacity on hand.",
            states="{0} has {amount}", eased="add {amount} to {0}", relief=Relief.CAPACITY),
    Price("vendor_cost", "extra", "extra cost", "{money}/{facility}",
          "The price of extra capacity, if soft_capacities is on. Blank keeps the limit hard.",
          "VendoringCost"),
    Maximum("vendor_max", "extra", "extra max", CAPACITY, "The most extra capacity on offer.",
            states="{0} can buy {amount} extra", eased="let {0} buy {amount} more"),
    ForCosting("overhead", MONEY, 0.0, "overhead", "{money}",
               "A fixed cost of the period, spread over what it makes. Profit leaves it out.",
               measure=Measure.FLOW),
), "A facility's capacity.")

FACILITY_INPUTS = Table("facility_inputs", Shape.LINKS, "facility input", (FACILITY, MATERIAL), (
    Minimum("min", "input", "min", AMOUNT, "The least it must take in.", "InMin", below="max",
            states="{0} must take in {amount} of {1}", eased="have {0} take in {amount} less {1}"),
    Maximum("max", "input", "max", AMOUNT, "The most it can take in.", "InMax",
            states="{0} can take in {at_most} {1}", eased="let {0} take in {amount} more {1}",
            relief=Relief.THROUGHPUT),
), "The materials that a facility's activities may use.")

FACILITY_OUTPUTS = Table("facility_outputs", Shape.LINKS, "facility output", (FACILITY, MATERIAL), (
    Minimum("min", "output", "min", AMOUNT, "The least it must put out.", "OutMin", below="max",
            states="{0} must make {amount} of {1}", eased="have {0} make {amount} less {1}"),
    Maximum("max", "output", "max", AMOUNT, "The most it can put out.", "OutMax",
            states="{0} can make {at_most} {1}", eased="let {0} make {amount} more {1}",
            relief=Relief.THROUGHPUT),
), "The materials that a facility's activities may make.")

ACTIVITIES = Table("activities", Shape.LINKS, "activity", (ACTIVITY,), (
    Minimum("min", "run", "min", "", "The least level.", "ActMin", below="max",
            states="{0} must run {amount} of {1}", eased="run {amount} less of {1} at {0}"),
    Maximum("max", "run", "max", "", "The highest level.", "ActMax", relief=Relief.THROUGHPUT,
            states="{0} can run {at_most} {1}", eased="let {0} run {amount} more of {1}"),
    Cost("cost", "run", "cost", "{money}/unit", "For each unit of activity.", "ActCost"),
    Coefficient("rate", "run", "rate", "units/{facility}",
                "Units of activity for one unit of capacity, such as tons an hour.",
                "ActRate", "ActCapUsed", kind=POSITIVE),
    Coefficient("batch", "batches", "batch", "", "The level is a whole multiple of this.",
                kind=POSITIVE, default=None, measure=LOT, advanced=True,
                states="{1} at {0} runs in batches of {amount}"),
    Coefficient("min_run", "runs", "min run", "", "The level is 0, or at least this.",
                default=0.0, measure=LOT, advanced=True,
                states="{1} at {0} runs at least {amount} if at all"),
    Cost("setup_cost", "runs", "set-up cost", "{money}",
         "Charged once in each period in which it runs.", advanced=True),
    Coefficient("setup_capacity", "runs", "set-up time", CAPACITY,
                "Capacity taken once in each period in which it runs.",
                default=0.0, measure=LOT, advanced=True,
                states="setting up {1} takes {amount} of {0}"),
    Advanced("lead_time", Kind.WHOLE, 0.0, "lead time", "periods",
             "Its outputs arrive so many periods later. After the last period they are lost.",
             measure=Measure.PERIODS, of=("run",)),
    Advanced("blend", FLAG, 0.0, "blend", "",
             "Its inputs mix in any proportion that meets its outputs' compositions.", of=("run",)),
), "The ways in which a facility can run.", defines="activity_names")

ACTIVITY_INPUTS = Table("activity_inputs", Shape.LINKS, "activity input", (ACTIVITY, MATERIAL), (
    Coefficient("amount", "run", "amount", AMOUNT, "Used by one unit of the activity.", "ActInRate",
                ratio=True),
    Coefficient("min_share", "least_share", "min share", "", "Its least part of a blend.",
                kind=SHARE, default=0.0, ratio=True, advanced=True, below="max_share",
                states="A blend plays a part: {2} must be at least {amount} of {1}"),
    Coefficient("max_share", "most_share", "max share", "", "Its largest part of a blend.",
                kind=SHARE, ratio=True, advanced=True,
                states="A blend plays a part: {2} may be at most {amount} of {1}"),
), "What an activity uses.")

ACTIVITY_OUTPUTS = Table("activity_outputs", Shape.LINKS, "activity output", (ACTIVITY, MATERIAL), (
    Coefficient("amount", "run", "amount", AMOUNT, "Made by one unit of the activity.",
                "ActOutRate", ratio=True),
    ForCosting("byproduct", FLAG, 0.0, "by-product", "",
               "It is costed at its sell_price, and that is taken off the cost of the run."),
), "What an activity makes.")

STORAGE_AREAS = Table("storage_areas", Shape.PERIODS, "storage area", (STORAGE,), (
    Minimum("min", "storage", "min", "", "The least it must hold.", "StoreMin", "CapMin",
            measure=STOCK, below="max",
            states="{0} must hold {amount}", eased="keep {amount} less in {0}"),
    Maximum("max", "storage", "max", "", "The most it can hold.", "StoreMax", "CapMax",
            measure=STOCK, relief=Relief.ROOM,
            states="{0} holds at most {amount}", eased="make room for {amount} more in {0}"),
), "Yards, tanks and sheds that materials share.", defines="storage_names")

STORAGE_MATERIALS = Table("storage_materials", Shape.LINKS, "storage listing", (STORAGE, MATERIAL),
                          (), "The materials that a storage area can hold.")

PRICE_TIERS = Table("price_tiers", Shape.LINKS, "price tier", (MATERIAL, SIDE, ABOVE), (
    Price("price", "buy_beyond sell_beyond", "price", PRICE,
          "For each unit beyond the tier's start."),
), "Prices that change with the quantity bought or sold in a period.", advanced=True)

COST_TIERS = Table("cost_tiers", Shape.LINKS, "cost tier", (ACTIVITY, ABOVE), (
    Price("cost", "cost_beyond", "cost", "{money}/unit", "For each unit beyond the tier's start."),
), "Costs that change with an activity's level in a period.", advanced=True)

# Not data: the keys of a blend's results against its product's specification.
BLEND_SPECS = Table("blend_specs", Shape.LINKS, "specification", (ACTIVITY, MATERIAL, CONSTITUENT),
                    (), "")

# Records that have no table of their own in a scenario: the table that `defines` them names them.
ACTIVITY_NAMES = Table("activity_names", Shape.RECORDS, "activity", (ACTIVITY,), (), "")
STORAGE_NAMES = Table("storage_names", Shape.RECORDS, "storage area", (STORAGE,), (), "")
CONSTITUENTS = Table("constituents", Shape.RECORDS, "constituent", (CONSTITUENT,), (), "")

# In an order in which every name is defined before it is used.
TABLES = {table.name: table for table in (
    SETTINGS, TIMES, MATERIALS, MATERIAL_TIMES, CONVERSIONS, COMPOSITIONS,
    FACILITIES, FACILITY_TIMES, FACILITY_INPUTS, FACILITY_OUTPUTS,
    ACTIVITIES, ACTIVITY_INPUTS, ACTIVITY_OUTPUTS, STORAGE_AREAS, STORAGE_MATERIALS,
    PRICE_TIERS, COST_TIERS,
)}
RECORDS = {table.name: table for table in (
    TIMES, MATERIALS, FACILITIES, ACTIVITY_NAMES, STORAGE_NAMES, CONSTITUENTS,
)}
# fmt: on

STORED = RECORDS | TABLES
TIMED = tuple(table for table in TABLES.values() if table.timed)
HOME = {table.defines: table for table in TABLES.values() if table.defines}
"""The table in which each kind of record is defined."""

WAYS = ((ACTIVITY_INPUTS, FACILITY_INPUTS), (ACTIVITY_OUTPUTS, FACILITY_OUTPUTS))
"""Each side of a recipe, and the facility's list that it draws on."""

OBJECTIVES = ("profit", "cost", "revenue", "production", "utilization")
ALLOCATIONS = ("value", "price", "quantity")
"""What joint outputs can share a cost by, besides their content of a constituent."""

OPENING_COST = MATERIALS.by_name["initial_cost"]

OUTLAY = Field("amount", MONEY, None, "outlay", "{money}", "Paid once, for what a case changes.")
