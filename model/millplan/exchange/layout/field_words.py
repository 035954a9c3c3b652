"""Which fields a planner's own words may stand for, and the few that they surely do."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from millplan.exchange.layout.words import (
    COPIES,
    FILLERS,
    PERIOD_WORDS,
    UNITS,
    besides_outdated,
    is_outdated,
    is_span,
    word_set,
    words_in,
)
from millplan.schema.fields import Field, Role, Table
from millplan.schema.lookup import find_table
from millplan.schema.names import nearest, squeeze
from millplan.schema.tables import HOME, TABLES


class TableField(NamedTuple):
    """A field together with its table, since several tables have a `max` or a `cost`."""

    table: Table
    field: Field

    @property
    def target(self) -> str:
        """What --map calls it."""
        name = self.field.name
        is_unique = _HOMES[name] == 1 and not self.field.commits
        return name if is_unique else f"{self.table.name}.{name}"


_HOMES = Counter(
    name for table in TABLES.values() if not table.holds_commitments for name in table.by_name
)


def number_fields(table: Table) -> list[TableField]:
    return [TableField(table, each) for each in table.fields if table.keys and not each.is_text]


NUMBER_FIELDS = tuple(
    each
    for table in TABLES.values()
    if not table.holds_commitments
    for each in number_fields(table)
)
"""What a planner's sheet or column may be taken for. Last year's "sold" is never a commitment."""


def optional_records(table: Table) -> str | None:
    """The kind of records, rules or projects, that a table is about and that few plans have.

    Their words are everyday ones, so they count only where such records are in the plan. Those of
    changeovers never do: a sheet has to say that it holds them.
    """
    if table.pairs:
        return table.name
    return next((k.records for k in table.keys if k.records and HOME[k.records].advanced), None)


# A word of our fields' names or labels, then any that it hints at, and what planners say for it.
_SYNONYMS = {
    "buy": "buying purchase purchasing procurement Einkauf achat compra acquisto inkoop",
    "buy amount": "supply availability available Angebot approvisionnement",
    "sell": "selling Verkauf vente venta vendita verkoop",
    "sell amount": "sales sale demand forecast orders market offtake Absatz Nachfrage Bedarf "
    "Prognose demande prévision demanda domanda vendite vraag popyt спрос 需求",
    "sell price": "revenue Erlös",
    "price": "pricing tariff Preis prix precio prezzo prezzi preço prijs prijzen cena цена 价格",
    "cost buy price": "fee charge Kosten coût costo coste custo koszt",
    "stock": "inventory inventories inv holding carrying storage warehouse Lager Bestand estoque",
    "max": "maximum maximal limit upper ceiling Grenze Obergrenze limite máximo",
    "min": "minimum minimal least lower floor safety committed commitment contract mínimo",
    "capacity max": "capacities cap hours hrs shifts uptime Kapazität Stunden capacité heures "
    "capacidad capacidade horas capacità capaciteit мощность 产能",
    "amount": "quantity quantities qty volume tonnage tonnes tons usage consumption requirement "
    "Menge Verbrauch quantité cantidad quantità",
    "opening": "initial starting hand Anfangsbestand",
    "opening stock": "counted stocktake Inventur",
    "yield": "recovery efficiency Ausbeute rendement rendimiento",
    "rate": "speed throughput productivity Leistung cadence",
    "extra": "overtime vendor outsourced outsourcing subcontract Überstunden",
    "loss": "losses shrinkage spoilage Schwund",
    "batch": "lot Losgröße",
    "setup": "changeover Rüstzeit",
    "lead": "leadtime delay Vorlauf délai",
    "backlog": "backorder Rückstand",
    "overhead": "fixed Fixkosten",
}
_IDEAS = {
    word: ideas.split()
    for ideas, words in reversed(_SYNONYMS.items())
    for word in (ideas.split()[0], *words_in(words))
}
_HINT = 0.4  # what a word's further ideas count for, beside its first

_TABLE_WORDS = {
    "times": word_set("period periods months weeks calendar horizon Perioden Monate"),
    "materials": word_set("product products items articles skus Artikel Produkte produits"),
    "facilities": word_set("machines resources lines plants equipment Anlagen Maschinen"),
}
_KEY_WORDS = {
    "material": word_set("product item article sku grade Artikel Produkt produit producto"),
    "facility": word_set("machine resource line plant equipment Anlage Maschine"),
    "activity": word_set("process operation recipe Prozess"),
}


def _ideas_of(word: str) -> list[str]:
    """Also of a plural, and of a compound such as Verkaufspreis."""
    for form in (word, word.removesuffix("s"), word.removesuffix("e"), word.removesuffix("en")):
        if form in _IDEAS:
            return _IDEAS[form]
    parts = (each for each in _IDEAS if len(each) > 4 and each in word)
    return [_IDEAS[each][0] for each in parts if word.startswith(each) or word.endswith(each)]


def _first_ideas(words: Iterable[str]) -> set[str]:
    """What the words mean, without what they only hint at."""
    return {found[0] for found in map(_ideas_of, words) if found}


@cache
def _field_ideas(field: Field) -> frozenset[str]:
    ideas = _first_ideas(word_set(f"{field.name} {field.label}"))
    return frozenset(ideas | ({"amount"} if field.role in (Role.LOWER, Role.UPPER) else set()))


def has_field_word(name: str) -> bool:
    return any(map(_ideas_of, words_in(name)))


def only_field_words(words: Iterable[str]) -> bool:
    """As in "Sales forecast 2027 (t)". True of no words at all."""
    return all(
        word in FILLERS or word in UNITS or word.isdigit() or is_span(word) or _ideas_of(word)
        for word in words
    )


def measures_something_else(name: str) -> bool:
    """As "Max width" does: its only words of ours could go with anything."""
    ideas = _first_ideas(words_in(name))
    return ideas <= {"max", "min", "amount"} and not only_field_words(words_in(name))


def names_a_stock_count(name: str) -> bool:
    """As "Inventory qty" and "Closing stock" do, but not "Safety stock" or "Stock cost"."""
    ideas = _first_ideas(words_in(name))
    return bool(ideas & {"stock", "opening"}) and ideas <= {"stock", "opening", "amount"}


def is_old_copy(name: str) -> bool:
    """As in "Old prices", "Last year" and "Copy of activities", but not "Old mill capacity"."""
    rest = [word for word in besides_outdated(name) if word not in ("of", "von", "de")]
    named = find_table("".join(word for word in rest if not word.isdigit()))
    is_copy = not COPIES.isdisjoint(words_in(name))  # "Demand (copy)" may be the only one
    return is_outdated(name) and (named is not None or (only_field_words(rest) and not is_copy))


def likely_fields(name: str, among: Iterable[TableField]) -> list[TableField]:
    """Those that the name's words point to, best first."""
    weights: dict[str, float] = {}
    for word in words_in(name):
        for place, idea in enumerate(_ideas_of(word)):
            weights[idea] = max(weights.get(idea, 0), _HINT if place else 1)
    # A "Head count" is of something else. Last month's closing stock is this month's opening one.
    if names_a_stock_count(name) and {"count", "closing"} & {*words_in(name)}:
        weights["opening"] = 1
    scores = {
        each: sum(weights.get(idea, 0) for idea in _field_ideas(each.field)) for each in among
    }
    best = max(scores.values(), default=0)
    likely = [each for each, score in scores.items() if score > 0.75 * best]
    likely.sort(key=lambda e: (e.field.advanced, -scores[e], e.field.role is not Role.UPPER))
    return likely[:4]


def _gist(name: str) -> frozenset[str]:
    short = {"maximum": "max", "minimum": "min"}
    words = (short.get(word, word) for word in words_in(name) if word not in FILLERS)
    return frozenset(word.removesuffix("s") for word in words if word not in UNITS - {"hours"})


@cache
def _sure_names(each: TableField) -> set[frozenset[str]]:
    table, field = each
    names = [field.name, field.label, *field.known_as]
    names += [f"{owner} {field.name}" for owner in (table.name, table.noun)]
    gists = set(map(_gist, names)) - {frozenset()}
    return gists | {gist | {"hour"} for gist in gists}


def sure_fields(name: str, among: Sequence[TableField]) -> list[TableField]:
    """The fields that a sheet's name or title plainly names. Its keys must tell them apart."""
    named = [
        each
        for each in among
        if squeeze(name) in map(squeeze, (each.field.name, *each.field.aliases))
        or (
            "_" in each.field.name and each.field.name in name.lower() and _only_glosses(name, each)
        )
    ]
    if any(optional_records(each.table) is None for each in named):
        return named
    gist = _gist(name)
    return [each for each in among if each in named or gist in _sure_names(each)]


def _only_glosses(name: str, each: TableField) -> bool:
    """As in "Maximum sales (sell_max)", but not "sell_max, optimistic"."""
    rest = name.lower().replace(each.field.name, " ")
    return only_field_words(words_in(rest)) and agrees_with(rest, each)


def agrees_with(text: str, each: TableField) -> bool:
    """Whether the text says nothing against that field, as "Overtime" or "Demand" may."""
    found = [ideas for word in words_in(text) if word not in UNITS and (ideas := _ideas_of(word))]
    said = {ideas[0] for ideas in found} | {"amount" for ideas in found if "amount" in ideas[1:]}
    return said <= _field_ideas(each.field)


def likely_table(name: str) -> Table | None:
    """The list of records that a name such as "Products" stands for."""
    return next((TABLES[t] for t, words in _TABLE_WORDS.items() if squeeze(name) in words), None)


def is_word_for_key(name: str, column: str) -> bool:
    """As "Product name" is for material, and "Month" for time. A misspelling counts too."""
    if column == "time":  # "Set-up time" and "Days in month" are not
        is_period = len(words_in(name)) == 1 and words_in(name)[0] in PERIOD_WORDS
        return is_period or nearest(squeeze(name), ["time", "period"], 0.75) is not None
    words = {word.removesuffix("s") for word in words_in(name)}
    is_synonym = not words.isdisjoint({column, *_KEY_WORDS.get(column, ())})
    return is_synonym or nearest(squeeze(name), [column], 0.72) is not None
