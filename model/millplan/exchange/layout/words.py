"""The words by which planners mark what is not data: notes, codes, units, totals and footers."""

import re
import unicodedata
from functools import lru_cache

from millplan.schema.names import fold


@lru_cache(maxsize=4096)
def words_in(name: str) -> tuple[str, ...]:
    """In lower case and without accents. MaxSales is two words."""
    spaced = unicodedata.normalize("NFKD", fold(re.sub("(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name)))
    return tuple(re.findall(r"[^\W_]+", "".join(c for c in spaced if not unicodedata.combining(c))))


def word_set(text: str) -> frozenset[str]:
    return frozenset(words_in(text))


SENTENCE = 4
"""So many words may be a remark, and no name."""
PERIOD_WORDS = word_set(
    "time period day week month quarter year date periods days weeks months quarters years "
    "Periode Woche KW Monat Quartal Jahr Datum semaine mois trimestre année periodo semana mes año "
    "fecha mese settimana maand"
)
FILLERS = PERIOD_WORDS | word_set(
    "a by each for in of on per the and monthly weekly table matrix sheet data plan "
    "material materials product products item items facility facilities"
)
UNITS = word_set(
    "t mt ton tons tonne tonnes kg g lb lbs l litres liters m m2 m3 bbl h hr hrs hour hours pcs "
    "pieces ea unit units kwh mwh usd eur gbp chf"
)
VALUE_WORDS = word_set("value values amount quantity qty Wert Menge valeur valor")
MONTHS = word_set(
    "jan feb mar apr may jun jul aug sep sept oct nov dec January February March April June July "
    "August September October November December"
)
TOTALS = word_set(
    "total totals subtotal subtotals sum Summe gesamt Gesamtsumme Gesamtergebnis Zwischensumme "
    "Jahressumme insgesamt totaux somme totale totali subtotale somma totales suma soma totaal "
    "subtotaal razem celkem summa totalt yhteensä toplam összesen итого всего 合计 总计 小计 合計 "
    "小計 総計 합계 average avg mean Durchschnitt Mittelwert moyenne promedio ytd"
)
_WITH_TOTALS = word_set("grand sub sous général all overall annual full gran geral")
_NOTES = re.compile(
    r"notes?\b|\b(comment|remark|descri|read ?me|notiz|bemerkung|kommentar|remarque|scratch)"
    r"|\b(memo|calcs?|calculations?|workings)\b|notes?[0-9]"
)
COPIES = word_set("copy Kopie copie copia")
_OUTDATED = COPIES | word_set(
    "old previous prior last backup bak archive archived history historical actuals result results "
    "alt Vorjahr ancien anterior"
)
_CODES = word_set(
    "id code codes no nr num number sku ref reference ean index account centre center version "
    "revision priority rank row group class category Nummer Artikelnummer Materialnummer "
    "Kostenstelle numéro código"
)
_LEADING_CODES = word_set("id code código")
_SCALE = re.compile(
    r"(?<![0-9])000|\b1[,. ]?000|%|\b(thousands?|millions?|mio|mn|tsd|tausend|milliers|percent"
    r"|k|kt|keur|teur|kusd)\b"
)
_FOOTER = re.compile(
    r"(sources?|data source|notes?|nb|n\.b\.|remarks?|comments?|date|author|version|legend|file"
    r"|quellen?|stand|hinweis|anmerkung|remarques?|fuente|fonte|notas?|bron|источник|来源|注)"
    r" ?[:：]"
    r"|(prepared|printed|generated|exported|created|updated|approved|checked|compiled|issued)"
    r"( (by|on|at|from)\b| ?:| [0-9])"
    r"|(erstellt|gedruckt) (von|am)\b|(préparé|établi|imprimé) (par|le)\b|(elaborado|preparado) por"
    r"|last updated?\b|as (of|at) |end of (report|file|data|table|list)\b|confidential\b|©|\*+ "
    r"|all (figures|values|prices|amounts|quantities)\b"
    r"|(page|seite|página) [0-9]+( ?(of|von|de|/)|$)"
    r"|\(?[0-9,]+ (rows?|records?)\b|[-=*_~.#]{3,}"
)


def is_note(name: str) -> bool:
    """Whether a column's or sheet's name says that it is only for reference."""
    return bool(_NOTES.search(" ".join(words_in(name))))


def is_outdated(name: str) -> bool:
    """As in "Old prices" or "Last year". "Old mill" may be a name, so the caller sees the rest."""
    return not _OUTDATED.isdisjoint(words_in(name))


def besides_outdated(name: str) -> list[str]:
    return [each for each in words_in(name) if each not in _OUTDATED and len(each) > 1]


def is_code(name: str) -> bool:
    """As in "Stock code" and "Cost centre", whose numbers are names."""
    words = words_in(name)
    return not words or words[-1] in _CODES or words[0] in _LEADING_CODES or words == ("lot",)


def is_unit(text: str) -> bool:
    """As in "$/t" or "(hours)"."""
    return not has_scale(text) and (UNITS | {"per", "in"}).issuperset(words_in(text))


def has_scale(text: str) -> bool:
    """As in "'000 t": the numbers do not mean what they say."""
    return bool(_SCALE.search(fold(text)))


def is_span(word: str) -> bool:
    """A year, a half or a quarter: 2027, FY27, H1, Q3."""
    return bool(re.fullmatch("(19|20)[0-9]{2}|fy[0-9]*|[hs][12]|[qt][1-4]", word))


def total_of(text: str) -> list[str] | None:
    """The words that say what a total is of, as "mill" in "Mill total". None if it is no total."""
    words = words_in(text)
    if TOTALS.isdisjoint(words):
        return None
    return [each for each in words if each not in TOTALS and each not in _WITH_TOTALS]


def is_footer(text: str) -> bool:
    return bool(_FOOTER.match(fold(text)))


def shape_of(name: str) -> tuple[str, ...]:
    """What the names of a series have in common: Jan 27 and April 27, or W1 and W12."""
    return tuple(
        "month" if word in MONTHS else "word" if word.isalpha() else word.strip("0123456789")
        for word in words_in(name)
    )
