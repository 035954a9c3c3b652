"""Rules and projects in a planner's words."""

from millplan.data.naming import line_of
from millplan.data.project_sentences import project_sentence
from millplan.data.rule_sentences import quantity_words, rule_sentence
from millplan.data.view import Data
from millplan.schema.lookup import table_named
from millplan.schema.names import no_such
from millplan.schema.problems import DataError, Place
from millplan.schema.tables import PROJECTS, RULES

_SENTENCES = {RULES: rule_sentence, PROJECTS: project_sentence}


def describe(data: Data, place: Place) -> str:
    """A rule or a project as a sentence: `describe(plan.data, Place("rules", ("CO2 cap",)))`.

    For the cell of a rule's weight, it is the quantity that is weighed, such as "Coil sold".
    """
    if place.field and (field := data.field(place)).weighs:
        return quantity_words(field, place.key[1:])
    table = table_named(place.table)
    if table not in _SENTENCES:
        raise DataError("Only a rule, a rule's weight or a project can be described.")
    line = line_of(data._data, table, place.key)
    if line is None:
        known = [key[0] for key in data.keys(table.name)]
        raise DataError(no_such(table.noun, " ".join(place.key), known))
    return _SENTENCES[table](data._data, line[0])
