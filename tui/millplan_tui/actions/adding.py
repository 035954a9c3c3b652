"""Adding periods, records and links."""

from collections.abc import Callable, Sequence
from functools import partial

from millplan import TABLES, Edit, Place, PlanError, period_names, read_numbers
from millplan_tui.actions import new_rule, rule_links
from millplan_tui.actions.new_plant import NewPlantGuide
from millplan_tui.actions.new_record import LISTINGS, ask_new_record, key_columns, point_at
from millplan_tui.actions.saving import save
from millplan_tui.actions.session import Session
from millplan_tui.dialogs.picker import Choice, Picker
from millplan_tui.dialogs.prompt import Prompt

PRESETS = {
    "12 months": "Jan..Dec",
    "52 weeks": "W01..W52",
    "4 quarters": "Q1..Q4",
    "7 days": "Mon..Sun",
}


def what_adds(session: Session) -> Sequence[Place]:
    """What the cursor is in: the list, a tab's own rows, or else the fields of a record."""
    at, page = session.position, session.grid.page
    if page.adds_at:
        return page.adds_at(session.grid.item)
    adds = page.adds or at.records.page.adds
    return [adds] if adds else []


def add_label(session: Session) -> str:
    """Says in the footer what `a` would add."""
    nouns = [TABLES[place.table].noun for place in what_adds(session)]
    return (
        f"add {nouns[0].removeprefix('activity ').removeprefix('facility ')}"
        if len(nouns) == 1
        else "add"
    )


def add(session: Session) -> None:
    places = what_adds(session)
    if len(places) == 1:
        _add(session, places[0])
        return
    labels = (
        f"New {TABLES[each.table].noun}" + "".join(f" for {name}" for name in each.key[-1:])
        for each in places
    )
    session.ui.ask(
        Picker(
            "Add",
            [
                Choice(label, partial(_add, session, place))
                for label, place in zip(labels, places, strict=True)
            ],
        )
    )


def _add(session: Session, place: Place) -> None:
    if place.table == "times":
        add_periods(session)
    elif place.table == "rules":
        new_rule.choose_template(session)
    elif rule_links.is_link(place.table):
        rule_links.add(session, place)
    elif place.table == "activities" and not place.key:
        _ask_facility(session)
    elif place.table == "price_tiers" and len(place.key) == 1:
        prices = (
            Place("material_times", place.key, "buy_price", time) for time in session.data.times
        )
        order = (
            ("buy", "sell")
            if any(session.data.cell(each).value is not None for each in prices)
            else ("sell", "buy")
        )
        sides = [
            Choice(side, partial(_add, session, place._replace(key=(*place.key, side))))
            for side in order
        ]
        session.ui.ask(Picker(f"New tier for {place.key[0]}: on which side?", sides))
    elif len(TABLES[place.table].keys) == 1:
        ask_new_record(session, place)
    else:
        pick_last_key(
            session,
            place,
            f"New {TABLES[place.table].noun} for "
            f"{place.key[0 if place.table == 'price_tiers' else -1]}",
            partial(_add_link, session, place),
        )


def add_periods(session: Session, before: str | None = None) -> None:
    def submit(text: str) -> None:
        names = period_names(text, () if before else session.data.times)
        is_new_plan = not (session.data.times or session.data.keys("materials"))
        if save(session, lambda edit: edit.add_times(names, before)):
            span = f"{names[0]} to {names[-1]}" if len(names) > 1 else names[0]
            point_at(session, Place("times", (names[0],)))
            if is_new_plan:
                session.say(f"Added {span}.")
                NewPlantGuide(session).next_step()
            else:
                session.say(f"Added {span}. Every-period values apply to them.")

    session.ui.ask(
        Picker(
            f"Insert periods before {before}" if before else "Add periods",
            [Choice(name, partial(submit, run), run) for name, run in PRESETS.items()],
            lambda text: [Choice(text, partial(submit, text), "as typed")],
            "A name, or a run such as W01..W26, Nov-27..Oct-28 or 2027..2030.",
            typed_first=True,
        )
    )


def insert_periods(session: Session) -> None:
    item = session.grid.item
    add_periods(session, item[0] if item else None)


def _ask_facility(session: Session) -> None:
    """Suggests one that has no activity yet, or else that of the activity under the cursor."""
    facilities = session.data.keys("facilities")
    if not facilities:
        raise PlanError(
            "An activity runs in a facility, and there is none. Add one on the Facilities screen."
        )
    if len(facilities) == 1:
        ask_new_record(session, Place("activities", facilities[0]))
        return
    busy = {key[:1] for key in session.data.keys("activities")}
    likely = next((key for key in facilities if key not in busy), session.position.record[:1])
    choices = [
        Choice(key[0], partial(ask_new_record, session, Place("activities", key)))
        for key in facilities
    ]
    suggested = facilities.index(likely) if likely in facilities else 0
    session.ui.ask(Picker("New activity: in which facility?", choices, suggested=suggested))


def pick_last_key(
    session: Session, place: Place, title: str, picked: Callable[[str, bool], object]
) -> None:
    """Offers what can follow `place.key`. `picked` is also told if the material is to be made."""
    data, table = session.data, TABLES[place.table]
    if table.key_columns[-1] == "above":
        note = "The quantity in a period above which it applies:"
        session.ui.ask(Prompt(title, lambda text: picked(_start(text), False), note=note))
        return
    taken = {
        key[-1]
        for key in data.keys(table.name, **dict(zip(table.key_columns, place.key, strict=False)))
    }
    if rule_links.is_link(table.name):
        names = [name for name in rule_links.last_keys(data, place) if name not in taken]
        session.ui.ask(Picker(title, [Choice(n, partial(picked, n, False)) for n in names]))
        return
    if table.name == "compositions":
        known = [
            name
            for name in dict.fromkeys(key[1] for key in data.keys(table.name))
            if name not in taken
        ]
        choices = [Choice(name, partial(picked, name, False)) for name in known]
        session.ui.ask(
            Picker(
                title,
                choices,
                lambda text: [Choice(text, partial(picked, text, False), "a new constituent")],
            )
        )
        return
    taken |= {place.key[0]} if table.name == "conversions" else set()
    materials = [key[0] for key in data.keys("materials")]
    choices = [
        Choice(name, partial(picked, name, False)) for name in materials if name not in taken
    ]
    if listing := LISTINGS.get(table.name):
        facility, time = place.key[0], session.position.grid.time
        on_list = {
            key[1]
            for key in data.keys(listing, facility=facility)
            if _periods_listed(session, listing, key, [time] if time else data.times)
        }
        choices = [
            each._replace(note=f"listed by {facility}") for each in choices if each.label in on_list
        ] + [
            each._replace(note=f"adds it to {facility} too")
            for each in choices
            if each.label not in on_list
        ]
    defined = {name.casefold() for name in materials}

    def new_material(text: str) -> list[Choice]:
        return (
            []
            if text.casefold() in defined or isinstance(read_numbers([text])[0], float)
            else [Choice(text, partial(picked, text, True), "a new material")]
        )

    session.ui.ask(Picker(title, choices, new_material))


def _start(text: str) -> str:
    """As the tier's key will read."""
    (number,) = read_numbers([text])
    return text if isinstance(number, str) else repr(number).removesuffix(".0")


def _periods_listed(
    session: Session, table: str, key: tuple[str, ...], times: Sequence[str]
) -> list[str]:
    return [
        time
        for time in times
        if session.data.cell(Place(table, key, None, time)).origin != "absent"
    ]


def prepare(session: Session, edit: Edit, link: Place, new_material: bool) -> list[str | None]:
    """Adds what a link needs, and gives the periods in which it can exist. None is every one."""
    if new_material:
        edit.set("materials", material=link.key[-1])
    listing, times = LISTINGS.get(link.table), session.data.times
    if listing is None:
        return [None]
    runs = _periods_listed(session, "activities", link.key[:2], times)
    listed = _periods_listed(session, listing, (link.key[0], link.key[2]), runs)
    if not listed or session.position.grid.time not in (None, *listed):
        edit.set(listing, facility=link.key[0], material=link.key[2])
        return [None]
    return [None] if listed == runs else list(listed)


def _add_link(session: Session, place: Place, name: str, new_material: bool) -> None:
    link = place._replace(key=(*place.key, name))

    def change(edit: Edit) -> None:
        if session.data.keys(link.table, **key_columns(link)):
            raise PlanError(f"There is such a {TABLES[link.table].noun} already.")
        for time in prepare(session, edit, link, new_material):
            edit.set(link.table, time=time, **key_columns(link))

    if save(session, change):
        session.position.in_list, session.options.period = False, None
        session.position.grid.go_to_time(None)
        point_at(session, link)
