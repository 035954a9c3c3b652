"""The menu of templates, and the questions that each template of a rule asks."""

from collections.abc import Callable
from functools import partial

from millplan import Edit, Place, PlanError
from millplan_tui.actions import new_project
from millplan_tui.actions.new_record import point_at
from millplan_tui.actions.saving import save
from millplan_tui.actions.session import Session
from millplan_tui.actions.template_steps import ask_last, named, pick_one, pick_several
from millplan_tui.dialogs.picker import Choice, Picker
from millplan_tui.dialogs.prompt import Prompt
from millplan_tui.pages.periods import NO_PERIODS
from millplan_tui.quantities import Quantity, quantities, shared_units
from millplan_tui.styles import WARNING
from millplan_tui.templates import answers, rules
from millplan_tui.templates.answers import Line

FLOWS = ("bought", "sold", "quantity", "level", "used", "vendored")
AMOUNTS = (*FLOWS, "inventory")


def choose_template(session: Session) -> None:
    if not session.data.times:
        raise PlanError(NO_PERIODS)
    templates: list[tuple[str, Callable[[Session], None], str]] = [
        ("A total over several periods", _total, "a contract, a quota"),
        ("A shared resource or emission", _resource, "a crew, power, a CO2 cap"),
        ("One product as a share of others", _share, "at most 30% of sales"),
        ("Stock that covers part of sales", _cover, "safety stock"),
        ("A limit or cost on change", _change, "ramping, hiring and firing"),
        ("At most N of these", _at_most, "activities or projects"),
        ("Only if that", _only_if, "one activity or project needs another"),
        ("A new line or expansion", new_project.expansion, "project: whether and when"),
        ("An overhaul", new_project.overhaul, "project: when to stop for it"),
        ("A closure", new_project.closure, "project: whether and when"),
        ("A blank rule", _blank, "your own weights and limits"),
        ("A blank project", new_project.blank, "your own costs and effects"),
    ]
    choices = [Choice(label, partial(ask, session), note) for label, ask, note in templates]
    session.ui.ask(Picker("Add a rule or a project", choices))


def _words(session: Session, chosen: list[Quantity]) -> str:
    return named([each.words(session.data) for each in chosen])


def _in_units(session: Session, chosen: list[Quantity]) -> str:
    units = shared_units(session.data, chosen)
    return f", in {units}" if units else ""


def _total(session: Session) -> None:
    def ask(summed: list[Quantity]) -> None:
        times, period = session.data.times, answers.period_of(session.data)
        what = f"over those periods together{_in_units(session, summed)}. Blank is no limit."
        lines = [
            Line("least", "at least", f"The least {what}"),
            Line("most", "at most", f"The most {what}"),
            Line("first", "from", "The first period that counts.", period, times[0]),
            Line("last", "to", "The last period that counts.", period, times[-1]),
        ]
        write, title = partial(rules.total, summed=summed), f"Total of {_words(session, summed)}"
        ask_last(session, title, write, lines, f"{summed[0].key[-1]} total")

    pick_several(session, "A total of what?", list(quantities(session.data, FLOWS)), ask)


def _resource(session: Session) -> None:
    takes: dict[Quantity, float] = {}

    def ask_amount(users: list[Quantity], go_on: Callable[[], None]) -> None:
        def submit(text: str) -> None:
            takes.update(dict.fromkeys(users, answers.weight(text.strip())))
            go_on()

        one = shared_units(session.data, users) or "unit"
        note = f"How much does one {one} of it take or emit? Below 0 it gives some back."
        session.ui.ask(Prompt(_words(session, users), submit, "1", note))

    def ask_span(_: list[Quantity]) -> None:
        choices = [
            Choice("In each period", partial(ask, False), "a crew, power"),
            Choice("Over the whole plan", partial(ask, True), "a yearly cap"),
        ]
        session.ui.ask(Picker("When does the limit hold?", choices))

    def ask(whole_plan: bool) -> None:
        when = "over the whole plan" if whole_plan else "in each period"
        lines = [
            Line("most", "at most", f"The most that all can take or emit {when}.", needed=True),
            Line("units", "units", "What that is measured in, such as h or t.", str),
        ]
        write = partial(rules.resource, takes=takes, whole_plan=whole_plan)
        ask_last(session, f"A limit {when}", write, lines, "Shared limit")

    offered = list(quantities(session.data, AMOUNTS))
    pick_several(session, "What takes the resource, or emits?", offered, ask_span, ask_amount)


def _share(session: Session) -> None:
    offered = list(quantities(session.data, AMOUNTS))

    def ask_others(part: Quantity) -> None:
        others = [each for each in offered if each != part]
        others.sort(key=lambda each: each.field != part.field)
        title = f"Compare {_words(session, [part])} with what?"
        pick_several(session, title, others, partial(ask_whole, part))

    def ask_whole(part: Quantity, others: list[Quantity]) -> None:
        choices = [
            Choice(label, partial(ask, part, whole), _words(session, whole))
            for label, whole in (("All together", [part, *others]), ("The others alone", others))
        ]
        session.ui.ask(Picker(f"{_words(session, [part])} as a share of what?", choices))

    def ask(part: Quantity, whole: list[Quantity]) -> None:
        what = f"of {_words(session, whole)} in each period, such as 30%. Blank is no limit."
        lines = [
            Line("least", "at least", f"Its least share {what}", answers.fraction),
            Line("most", "at most", f"Its largest share {what}", answers.fraction),
        ]
        write = partial(rules.share, part=part, whole=whole)
        ask_last(session, _words(session, [part]), write, lines, f"{part.key[-1]} share")

    pick_one(session, "Whose share?", offered, ask_others)


def _cover(session: Session) -> None:
    def ask(sold: list[Quantity]) -> None:
        materials = [each.key[0] for each in sold]
        help = (
            "Each period ends with at least this part of its own sales in stock. 50% is half a "
            "period's sales, and 200% two periods'."
        )
        lines = [Line("part", "part of sales", help, answers.fraction, needed=True)]
        name = f"Cover {materials[0]}" if len(materials) == 1 else "Cover"
        write = partial(rules.cover, materials=materials)
        ask_last(session, f"Stock of {named(materials)}", write, lines, name)

    offered = list(quantities(session.data, ["sold"]))
    pick_several(session, "Which sales should stock cover?", offered, ask)


def _change(session: Session) -> None:
    def ask(summed: list[Quantity]) -> None:
        units, lines = _in_units(session, summed), []
        for way in ("rise", "fall"):
            limit = f"The most that it may {way} from one period to the next{units}."
            cost = (
                f'For each unit by which it {way}s. If "most {way}" is filled in, that much is '
                "free, and it may go further at this cost."
            )
            lines += [
                Line(way, f"most {way}", limit),
                Line(f"{way}_cost", f"cost of a {way}", cost),
            ]
        before = f"What it was before the plan{units}. Blank leaves {session.data.times[0]} free."
        lines.append(Line("before", "before the plan", before))
        write, title = partial(rules.change, summed=summed), f"Change in {_words(session, summed)}"
        ask_last(session, title, write, lines, f"{summed[0].key[-1]} change")

    pick_several(session, "A change in what?", list(quantities(session.data, AMOUNTS)), ask)


def _at_most(session: Session) -> None:
    def ask_span(counted: list[Quantity]) -> None:
        if any(each.field == "running" for each in counted):
            ask(counted, "in any one period")
            return
        starts = [each._replace(field="starts") for each in counted]
        choices = [
            Choice("Starts over the whole plan", partial(ask, starts, "over the whole plan")),
            Choice("Those in effect at the same time", partial(ask, counted, "in any one period")),
        ]
        session.ui.ask(Picker("What is counted?", choices))

    def ask(counted: list[Quantity], when: str) -> None:
        help = f"How many there may be {when}, of {_words(session, counted)}."
        lines = [Line("most", "at most", help, answers.whole, "1", needed=True)]
        write = partial(rules.at_most, counted=counted)
        ask_last(session, "At most how many?", write, lines, "Not all at once")

    offered = list(quantities(session.data, ("running", "active")))
    pick_several(session, "At most N of which?", offered, ask_span)


def _only_if(session: Session) -> None:
    offered = list(quantities(session.data, ("running", "starts", "active")))

    def ask_condition(this: Quantity) -> None:
        rules.highest_count(session.data, this)
        others = [each for each in offered if each.key != this.key]
        if this.field != "starts":  # it could then happen only in the period of that start
            others = [each for each in others if each.field != "starts"]
        pick_one(session, f"{_words(session, [this])}: only if what?", others, partial(ask, this))

    def ask(this: Quantity, that: Quantity) -> None:
        title = f"{_words(session, [this])} only if {_words(session, [that])}"
        write, name = partial(rules.only_if, this=this, that=that), f"{this.key[-1]} only if"
        ask_last(session, title, write, [], name, caution=lambda **_: _token_run(session, that))

    pick_one(session, "What depends on something else?", offered, ask_condition)


def _token_run(session: Session, needed: Quantity) -> str:
    """The plan can meet a need for an activity by running a trace of it."""
    if needed.field != "running":
        return ""
    data, fields = session.data, ("min", "min_run", "batch")
    if all(
        any(data.cell(Place("activities", needed.key, each, time)).value for each in fields)
        for time in data.times
    ):
        return ""
    return f"Any trace of {needed.key[-1]} counts as running: give it a min run (4, then M)."


def _blank(session: Session) -> None:
    def submit(name: str) -> None:
        def change(edit: Edit) -> None:
            rules.rule(edit, session.data, name, {})

        if save(session, change):
            point_at(session, Place("rules", (name,)))
            session.position.in_list = False
            session.nav.show(tab="Terms")
            session.say(f"Added {name}. It needs a term before the plan can be solved.", WARNING)

    session.ui.ask(Prompt("New rule", submit, note="Its name:"))
