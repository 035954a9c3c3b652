"""The tables. Import, export, editors, help, validation and the manual's list follow from these."""

from functools import partial
from math import inf
from typing import Any

from millplan.schema.fields import Field, Key, Kind, Measure, Relief, Role, Shape, Table

TEXT, MONEY, QUANTITY, MAXIMUM = Kind.TEXT, Kind.MONEY, Kind.QUANTITY, Kind.MAXIMUM
POSITIVE, FLAG, SHARE = Kind.POSITIVE, Kind.FLAG, Kind.SHARE
STOCK, LOT, DELAY, EVENTS = Measure.STOCK, Measure.LOT, Measure.PERIODS, Measure.EVENTS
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
LEFT, BEGUN = Key("from", "activity_names"), Key("to", "activity_names")
STORAGE = Key("storage", "storage_names", ("storage_area", "StoreName"))
RULE, PROJECT = Key("rule", "rules"), Key("project", "projects")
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
Penalty = _modelled(Role.PRICE, QUANTITY, None, Measure.PRICE)


def _weight(name: str, weighs: str, per: str, of_what: str, label: str = "") -> Field:
    """A rule's weight on one family of the plan's quantities. Its label follows a record's name."""
    help, unit = f"What {of_what} adds to the rule.", f"{{rule}}/{per}"
    own = {"kind": Kind.SIGNED, "default": 0.0, "ratio": True, "weighs": weighs}
    weight: Field = Coefficient(name, "rule", label or name, unit, help, **own)
    return weight


def _committed(name: str, commits: str, unit: str, promise: str, whole: bool = False) -> Field:
    """Fixes one family of decisions. It is named as their result is, and `promise` follows "to"."""
    kind, measure = (Kind.WHOLE, EVENTS) if whole else (QUANTITY, Measure.FLOW)
    help, of = "Every plan must do just this. Blank leaves it to the plan.", f"committed_{commits}"
    return Field(
        name, kind, None, f"committed {name}", unit, help,
        measure=measure, role=Role.FIXED, of=(of,), states=promise, commits=commits,
    )  # fmt: skip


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
    # Whether a result is current in these two depends on the accepted plan: see lp/accepted.py.
    Advanced("steady", Kind.CHOICE, "auto", "steady", "",
             "auto stays near an accepted plan. yes also takes the least stock if there is none.",
             choices=("auto", "yes", "no"), changes_results=False),
    Advanced("steady_share", SHARE, 0.0, "steady share", "",
             "The part of the profit that may be given up to stay nearer the accepted plan.",
             ratio=True, changes_results=False),
), "Choices that hold for the whole plan, written as rows of key and value.")

TIMES = Table("times", Shape.RECORDS, "period", (TIME,), (),
              "The periods, in order.", defines="times")

MATERIALS = Table("materials", Shape.RECORDS, "material", (MATERIAL,), (
    Field("tag", TEXT, None, "tag", "", "A short code, unique if given.", ("MatTag",)),
    Field("type", TEXT, None, "type", "", "A group, such as raw or finished.", ("MatType",)),
    Field("units", TEXT, None, "units", "", "What it is measured in.", ("MatUnits", "unit")),
    Opening("initial_inventory", "stock", "opening stock", AMOUNT, "Stock before the first period.",
            "MatInvZero", "InvZero",
            known_as=("opening inventory", "initial stock"),
            states="{0} starts with {amount} in stock", eased="start with {amount} less {0}"),
    ForCosting("initial_cost", MONEY, 0.0, "opening cost", PRICE,
               "What a unit of the opening stock, or of a receipt, has cost.",
               measure=Measure.PRICE),
    Opening("initial_backlog", "owe owed_at_start", "opening backlog", AMOUNT,
            "Owed to customers at the start, and already paid for.", advanced=True,
            states="{amount} of {0} is owed at the start", eased="owe {amount} less {0} at first"),
    Advanced("shelf_life", Kind.WHOLE, None, "shelf life", "periods",
             "What arrives is used or thrown away within so many more periods, oldest first.",
             measure=DELAY, of=("waste", "shelf_life"), condition=True,
             states="{0} keeps for {amount}", eased="keep {0} for {amount} more"),
    Minimum("closing_min", "closing", "closing min", AMOUNT,
            "The least stock at the end of the last period, whichever that is.",
            measure=STOCK, advanced=True, states="{0} must end with {amount} in stock",
            eased="end with {amount} less {0} in stock"),
), "Everything that is bought, made, stored or sold.", defines="materials")

MATERIAL_TIMES = Table("material_times", Shape.PERIODS, "material period", (MATERIAL,), (
    Price("buy_price", "buy", "buy price", PRICE, "With no price it cannot be bought.",
          known_as=("buying price", "purchase price"),
          pays="Buying more pays below"),
    Minimum("buy_min", "buy", "buy min", AMOUNT, "The least that must be bought.", below="buy_max",
            known_as=("min purchase",),
            states="{amount} of {0} must be bought", eased="buy {amount} less {0}"),
    Maximum("buy_max", "buy", "buy max", AMOUNT, "The most that can be bought.",
            known_as=("max purchase", "max supply", "purchase limit"),
            states="{at_most} {0} can be bought", eased="buy {amount} more {0}",
            relief=Relief.SUPPLY),
    Price("sell_price", "sell", "sell price", PRICE,
          "With no price it cannot be sold. Below 0 it is a disposal fee.",
          known_as=("selling price", "sales price"),
          pays="Selling more pays above"),
    Minimum("sell_min", "sell", "sell min", AMOUNT, "The least that must be sold.",
            known_as=("min sales",),
            below="sell_max", states="{0} must sell {amount}", eased="sell {amount} less {0}"),
    Maximum("sell_max", "sell", "sell max", AMOUNT, "The most that can be sold.",
            known_as=("max sales", "max demand", "sales limit"),
            states="{at_most} {0} can be sold", eased="sell {amount} more {0}",
            relief=Relief.DEMAND),
    Cost("inv_cost", "stock", "stock cost", PRICE, "Charged on the stock at the end of the period.",
         "InvCCost", known_as=("holding cost", "inventory cost"), measure=Measure.RENT),
    Minimum("inv_min", "stock", "stock min", AMOUNT, "The least stock at the period's end.",
            known_as=("min inventory", "safety stock"),
            measure=STOCK, below="inv_max",
            states="{amount} of {0} must be in stock", eased="keep {amount} less {0} in stock"),
    Maximum("inv_max", "stock", "stock max", AMOUNT, "The most stock at the period's end.",
            known_as=("max inventory",),
            measure=STOCK, relief=Relief.ROOM,
            states="{at_most} {0} can be stored", eased="make room for {amount} more {0}"),
    Coefficient("inv_loss", "stock", "stock loss", "",
                "The share of the closing stock that is gone by the next period.",
                kind=SHARE, default=0.0, measure=Measure.DECAY, ratio=True, advanced=True,
                states="A loss plays a part: a share of {amount} of the stock of {0} is lost "
                       "after it is kept"),
    Advanced("receipt", QUANTITY, 0.0, "receipt", AMOUNT,
             "Arrives and is already paid for: an open order, or work in progress.",
             known_as=("scheduled receipts",),
             measure=Measure.FLOW, role=Role.GIVEN, of=("receive",),
             states="{amount} of {0} arrives", eased="receive {amount} less {0}"),
    Advanced("order_lead_time", Kind.WHOLE, 0.0, "order lead time", "periods",
             "What is bought arrives so many periods later. After the last period it is lost.",
             measure=DELAY, of=("buy",)),
    Cost("order_cost", "orders", "order cost", "{money}",
         "Charged once in each period in which any is bought.", advanced=True),
    Coefficient("order_batch", "order_batches", "order batch", AMOUNT,
                "What is bought is a whole multiple of this, such as a truckload.",
                kind=POSITIVE, default=None, measure=LOT, advanced=True,
                condition=True, states="{0} is bought in batches of {amount}",
                eased="buy {0} in batches that are {amount} smaller"),
    Coefficient("min_order", "orders least_order", "min order", AMOUNT,
                "What is bought is 0, or at least this.", known_as=("MOQ", "min order quantity"),
                default=0.0, measure=LOT, advanced=True,
                condition=True, states="at least {amount} of {0} is bought if any is",
                eased="allow orders of {0} that are {amount} smaller"),
    Penalty("short_cost", "short", "shortage cost", PRICE,
            "For each unit by which sell_min is missed. Blank keeps it hard.", advanced=True),
    Price("late_cost", "owe", "late cost", PRICE,
          "For each unit that is sold and still owed at the period's end. Blank: none may be.",
          measure=Measure.RENT, advanced=True),
    Maximum("backlog_max", "owe", "backlog max", AMOUNT,
            "The most that may be owed at the period's end.", measure=STOCK, advanced=True,
            states="{at_most} {0} may be owed", eased="owe {amount} more {0}",
            relief=Relief.POLICY),
    Cost("waste_cost", "waste", "waste cost", PRICE,
         "For each unit that is thrown away. Only what has a shelf_life can be.", advanced=True),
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
    Advanced("initial_activity", Kind.ACTIVITY, None, "starts on", "",
             "With changeovers, what it is set up for at first. Blank lets the plan choose.",
             of=("set_up_at_start",), condition=True, states="{0} starts on {amount}",
             eased="let {0} start on any activity"),
), "The places where activities run.", defines="facilities")

FACILITY_TIMES = Table("facility_times", Shape.PERIODS, "facility period", (FACILITY,), (
    Minimum("cap_min", "capacity least_use", "capacity min", CAPACITY,
            "The least that must be used.", below="cap_max",
            states="{0} must run for {amount}", eased="run {0} {amount} less"),
    Maximum("cap_max", "capacity", "capacity max", CAPACITY, "The capacity on hand.",
            known_as=("capacity", "capacities", "available capacity", "available hours"),
            states="{0} has {amount}", eased="add {amount} to {0}", relief=Relief.CAPACITY),
    Price("vendor_cost", "extra", "extra cost", "{money}/{facility}",
          "The price of extra capacity, if soft_capacities is on. Blank keeps the limit hard.",
          "VendoringCost"),
    Maximum("vendor_max", "extra", "extra max", CAPACITY, "The most extra capacity on offer.",
            states="{0} can buy {amount} extra", eased="let {0} buy {amount} more"),
    ForCosting("overhead", MONEY, 0.0, "overhead", "{money}",
               "A fixed cost of the period, spread over what it makes. Profit leaves it out.",
               measure=Measure.FLOW),
    Advanced("final_activity", Kind.ACTIVITY, None, "ends on", "",
             "With changeovers, what it must be set up for when the period ends.",
             of=("set_up",), condition=True, states="{0} must end on {amount}",
             eased="let {0} end on any activity"),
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
                condition=True, states="{1} at {0} runs in batches of {amount}",
                eased="run {1} at {0} in batches that are {amount} smaller"),
    Coefficient("min_run", "runs least_run", "min run", "", "The level is 0, or at least this.",
                default=0.0, measure=LOT, advanced=True,
                condition=True, states="{1} at {0} runs at least {amount} if at all",
                eased="allow runs of {1} at {0} that are {amount} smaller"),
    Cost("setup_cost", "runs empty_run", "set-up cost", "{money}",
         "Charged once in each period in which it runs.", advanced=True),
    Coefficient("setup_capacity", "runs empty_run", "set-up time", CAPACITY,
                "Capacity taken once in each period in which it runs.",
                default=0.0, measure=LOT, advanced=True,
                condition=True, states="setting up {1} takes {amount} of {0}"),
    Advanced("lead_time", Kind.WHOLE, 0.0, "lead time", "periods",
             "Its outputs arrive so many periods later. After the last period they are lost.",
             measure=DELAY, of=("run",)),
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

CHANGEOVERS = Table("changeovers", Shape.LINKS, "changeover", (LEFT, BEGUN), (
    Cost("cost", "change", "cost", "{money}", "Charged each time that this change is made."),
    Coefficient("capacity", "change", "time", CAPACITY, "The capacity that this change takes.",
                default=0.0, measure=LOT, condition=True,
                states="changing {0} from {1} to {2} takes {amount}",
                eased="change {0} from {1} to {2} in {amount} less"),
    Field("allowed", FLAG, 1.0, "allowed", "", "Whether the one may follow the other directly.",
          of=("change",), condition=True, states="{0} may not change from {1} to {2}",
          eased="let {0} change from {1} to {2}"),
), "What it takes to change a facility from one activity to another. A pair with no row is free.",
    advanced=True, pairs=True)

PROJECTS = Table("projects", Shape.RECORDS, "project", (PROJECT,), (
    Field("lead_time", Kind.WHOLE, 0.0, "lead time", "periods",
          "It takes effect so many periods after it starts.", measure=DELAY, of=("active",)),
    Field("duration", Kind.WHOLE_MAXIMUM, inf, "duration", "periods",
          "It is then in effect for so many periods.", measure=DELAY, of=("active",)),
    Minimum("min_starts", "start_count", "min starts", "", "The least times that it is started.",
            kind=Kind.WHOLE, measure=EVENTS, below="max_starts",
            states="the starts of {0} must come to at least {amount}",
            eased="cut the starts that {0} must have by {amount}"),
    Maximum("max_starts", "start_count", "max starts", "", "The most times that it is started.",
            kind=Kind.WHOLE_MAXIMUM, default=1.0, measure=EVENTS, relief=Relief.POLICY,
            states="the starts of {0} may come to at most {amount}",
            eased="raise the starts that {0} may have by {amount}"),
), "What the plan may start, and when: a new line, a lease, an overhaul, a closure.",
    defines="projects", advanced=True)

PROJECT_TIMES = Table("project_times", Shape.PERIODS, "project period", (PROJECT,), (
    Price("cost", "start", "start cost", "{money}",
          "Paid for each start. With no cost it cannot start in this period."),
    Cost("running_cost", "active", "running cost", "{money}",
         "For each one that is in effect in the period.", measure=Measure.RENT),
    Field("underway", Kind.WHOLE, 0.0, "under way", "",
          "How many are in effect that were started before the plan.", measure=STOCK,
          role=Role.GIVEN, of=("started_before",),
          states="{0} has {amount} under way", eased="have {amount} fewer of {0} under way"),
), "What a project costs, and when it can start.", advanced=True)

PROJECT_FACILITIES = Table("project_facilities", Shape.LINKS, "project effect",
                           (PROJECT, FACILITY), (
    Coefficient("capacity", "active", "capacity", CAPACITY,
                "Added to cap_max by each one in effect. Below 0 it is taken away.",
                kind=Kind.SIGNED, default=0.0, measure=Measure.FLOW,
                states="A project plays a part: {0} changes the capacity of {1} by {amount}"),
), "The capacity that a project adds or removes.", advanced=True)

SPANS = ("period", "cumulative", "change")
RULES = Table("rules", Shape.RECORDS, "rule", (RULE,), (
    Field("units", TEXT, None, "units", "", "What its value is measured in.", ("unit",)),
    Field("span", Kind.CHOICE, "period", "span", "",
          "Its value is the sum in each period, the cumulative sum, or the change in the sum.",
          choices=SPANS, of=("rule",)),
    Field("initial", Kind.SIGNED, None, "initial", "{rule}",
          "What a cumulative rule starts from, or the sum before the first period for a change.",
          measure=Measure.TOTAL, of=("rule",)),
), "Limits on weighted sums of the plan's quantities: a contract, a cap, a shared crew.",
    defines="rules", advanced=True)

RULE_TIMES = Table("rule_times", Shape.PERIODS, "rule period", (RULE,), (
    Minimum("min", "rule", "min", "{rule}", "The least that its value may be.",
            kind=Kind.FLOOR, default=-inf, measure=Measure.TOTAL, below="max",
            states="the rule {0} asks for at least {amount}",
            eased="ask for {amount} less under the rule {0}"),
    Maximum("max", "rule", "max", "{rule}", "The most that its value may be.",
            kind=Kind.CEILING, measure=Measure.TOTAL, relief=Relief.POLICY,
            states="the rule {0} allows at most {amount}",
            eased="allow {amount} more under the rule {0}"),
    Penalty("under_cost", "under", "cost under", "{money}/{rule}",
            "For each unit below min. Blank keeps min hard."),
    Penalty("over_cost", "over", "cost over", "{money}/{rule}",
            "For each unit above max. Blank keeps max hard."),
), "A rule's limits, and what it costs to miss them.", advanced=True)

_Terms = partial(Table, shape=Shape.LINKS, noun="rule term", advanced=True)
RULE_TERMS = (
    _Terms("rule_materials", keys=(RULE, MATERIAL), fields=(
        _weight("bought", "buy", AMOUNT, "each unit bought"),
        _weight("sold", "sell", AMOUNT, "each unit sold"),
        _weight("inventory", "stock", AMOUNT, "each unit in stock at the period's end", "in stock"),
    ), help="A rule's weights on materials."),
    _Terms("rule_conversions", keys=(RULE, FROM, TO), fields=(
        _weight("quantity", "convert", AMOUNT, "each unit converted", "converted"),
    ), help="A rule's weights on conversions."),
    _Terms("rule_activities", keys=(RULE, ACTIVITY), fields=(
        _weight("level", "run", "unit", "each unit of the activity"),
        _weight("running", "runs", "run", "running at all in the period"),
    ), help="A rule's weights on activities."),
    _Terms("rule_facilities", keys=(RULE, FACILITY), fields=(
        _weight("used", "use", CAPACITY, "each unit of capacity used", "capacity used"),
        _weight("vendored", "extra", CAPACITY, "each unit of extra capacity", "extra capacity"),
    ), help="A rule's weights on facilities."),
    _Terms("rule_projects", keys=(RULE, PROJECT), fields=(
        _weight("starts", "start", "start", "each start"),
        _weight("active", "active", "one", "each one in effect", "in effect"),
    ), help="A rule's weights on projects."),
)

_Commitments = partial(Table, shape=Shape.LINKS, noun="commitment", advanced=True)
COMMITMENTS = (
    _Commitments("committed_materials", keys=MATERIAL_TIMES.keys, fields=(
        _committed("bought", "buy", AMOUNT, "buy {amount} of {0}"),
        _committed("sold", "sell", AMOUNT, "sell {amount} of {0}"),
        _committed("wasted", "waste", AMOUNT, "throw away {amount} of {0}"),
    ), help="Commitments to buy, sell or throw away."),
    _Commitments("committed_conversions", keys=CONVERSIONS.keys, fields=(
        _committed("quantity", "convert", AMOUNT, "convert {amount} of {0} to {1}"),
    ), help="Commitments to convert."),
    _Commitments("committed_facilities", keys=FACILITY_TIMES.keys, fields=(
        _committed("vendored", "extra", CAPACITY, "buy {amount} of extra capacity for {0}"),
    ), help="Commitments to buy extra capacity."),
    _Commitments("committed_activities", keys=ACTIVITIES.keys, fields=(
        _committed("level", "run", "", "run {amount} of {1} at {0}"),
    ), help="Commitments to run activities."),
    _Commitments("committed_blend_inputs", keys=ACTIVITY_INPUTS.keys, fields=(
        _committed("quantity", "mix", AMOUNT, "mix {amount} of {2} into {1} at {0}"),
    ), help="Commitments to a blend's mix."),
    _Commitments("committed_changeovers", keys=CHANGEOVERS.keys, fields=(
        _committed("made", "change", "", "change {0} from {1} to {2} {times}", whole=True),
    ), help="Commitments to make a changeover, or with 0 not to."),
    _Commitments("committed_projects", keys=PROJECT_TIMES.keys, fields=(
        _committed("starts", "start", "", "start {0} {times}", whole=True),
    ), help="Commitments to start a project, or with 0 not to."),
)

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
    PRICE_TIERS, COST_TIERS, CHANGEOVERS, PROJECTS, PROJECT_TIMES, PROJECT_FACILITIES,
    RULES, RULE_TIMES, *RULE_TERMS, *COMMITMENTS,
)}
RECORDS = {table.name: table for table in (
    TIMES, MATERIALS, FACILITIES, ACTIVITY_NAMES, STORAGE_NAMES, CONSTITUENTS, PROJECTS, RULES,
)}
# fmt: on

STORED = RECORDS | TABLES
TIMED = tuple(table for table in TABLES.values() if table.timed)
REFERRING = tuple(table for table in TABLES.values() if table.references)
"""The tables with a field that names an activity. Each is keyed by that activity's facility."""
HOME = {table.defines: table for table in TABLES.values() if table.defines}
"""The table in which each kind of record is defined."""

WAYS = ((ACTIVITY_INPUTS, FACILITY_INPUTS), (ACTIVITY_OUTPUTS, FACILITY_OUTPUTS))
"""Each side of a recipe, and the facility's list that it draws on."""

MONEY_OBJECTIVES = ("profit", "cost", "revenue")
OBJECTIVES = (*MONEY_OBJECTIVES, "production", "utilization")
ALLOCATIONS = ("value", "price", "quantity")
"""What joint outputs can share a cost by, besides their content of a constituent."""

OPENING_COST = MATERIALS.by_name["initial_cost"]
STEADY_SHARE = SETTINGS.by_name["steady_share"]
UNDERWAY = PROJECT_TIMES.by_name["underway"]
RULE_START = RULES.by_name["initial"]

OUTLAY = Field("amount", MONEY, None, "outlay", "{money}", "Paid once, for what a case changes.")
