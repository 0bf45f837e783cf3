"""Which column or setting a typed name means."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

from xlrl.schema import Field, Kind
from xlrl.tables.parsing.names import keyword
from xlrl.tables.parsing.units import LENGTHS, NO_UNIT, Unit, read_unit, split_unit

OWN_MARK = "(not read)"
_OWN = re.compile(r"\s*[(\[]\s*(not read|ignored?)\s*[)\]]\s*", re.I)

_PLACES = (
    "node|customer|client|market|store|shop|dealer|retailer|facility|site|location|place|city|town|"
    "dc|depot|hub|warehouse|plant|factory|supplier|vendor|workshop|"
    "(repair|collection|service|distribution)?center|demandpoint|shipto"
)
_LABEL = "(id|name|code|no|nr|number|key)?"
# Patterns over keywords, for the columns that say which thing a row is about.
_KEYS = {
    "Node": rf"(candidate|potential|existing)?({_PLACES}){_LABEL}|code",
    "From": rf"(ship)?(from|origin|source|src)({_PLACES})?{_LABEL}",
    "To": rf"(ship)?(to|destination|dest|dst|target)({_PLACES})?{_LABEL}",
    "Type": rf"({_PLACES})type",
    "Product": rf"(product|item|sku|article|material){_LABEL}",
    "Module": rf"(module|part){_LABEL}",
}


class Rank(IntEnum):
    """How a name fits, the most exact way first."""

    NAME = 0
    NAME_AND_UNIT = 1
    SYNONYM = 2
    SYNONYM_AND_UNIT = 3
    LOOSE = 4


@dataclass(frozen=True)
class Match:
    field: Field
    unit: Unit
    rank: Rank


def is_marked_own(text: str) -> bool:
    return bool(_OWN.search(text))


def unmarked(text: str) -> str:
    return _OWN.sub("", text)


def names_places(text: str) -> bool:
    """Whether a header is a word for a node, such as Customer ID or DC."""
    return bool(re.fullmatch(_KEYS["Node"], keyword(split_unit(text)[0])))


def match_field(text: str, fields: Sequence[Field]) -> Match | None:
    if is_marked_own(text):
        return None
    name, unit = split_unit(text)
    for rank, (spelling, its_unit) in enumerate(((text, NO_UNIT), (name, unit))):
        typed = keyword(spelling)
        # A % is invisible to keyword(), and must not be lost that way.
        if not typed or (rank == 0 and unit.text and keyword(name) == typed):
            continue
        if found := _named(typed, fields):
            return Match(found[0], its_unit, Rank(rank + found[1]))
    return None


def match_header(text: str, fields: Sequence[Field]) -> Match | None:
    """Also as people head their columns: Customer ID, km, Annual fixed cost, Capacity x1000."""
    if (match := match_field(text, fields)) or is_marked_own(text):
        return match
    name, unit = split_unit(text)
    typed = keyword(name)
    for field in fields:
        # Where a product is optional, Material alone may as well head a cost.
        is_key = field.required or bool(re.search(r"(id|name|code|no|nr|number)$", typed))
        if is_key and field.name in _KEYS and re.fullmatch(_KEYS[field.name], typed):
            return Match(field, NO_UNIT, Rank.LOOSE)
        if field.name == "Distance" and typed in LENGTHS and typed != "m":
            return Match(field, read_unit(name), Rank.LOOSE)
    return _with_bare_unit(name, unit, [field for field in fields if field.kind.numeric])


def _named(typed: str, fields: Sequence[Field]) -> tuple[Field, Rank] | None:
    for field in fields:
        if typed == keyword(field.name):
            return field, Rank.NAME
    for field in fields:
        if typed in map(keyword, field.synonyms):
            return field, Rank.SYNONYM
    return None


def _with_bare_unit(name: str, unit: Unit, fields: Sequence[Field]) -> Match | None:
    """A column's name with words before or after it that are nothing but a unit."""
    words = name.replace("_", " ").replace("/", " / ").split()
    lead = int(len(words) > 1 and bool(re.fullmatch(r"annual|\w+ly", words[0], re.I)))
    for end in range(len(words), lead, -1):
        if not (found := _named(keyword(" ".join(words[lead:end])), fields)):
            continue
        said = " ".join([*words[:lead], *words[end:]])
        bare = read_unit(said)
        # "Capacity unit" heads a column of words, and "Returns %" one of shares.
        other = bare == Unit(said, measure="units") or (
            bare.percent and found[0].kind is not Kind.SHARE
        )
        if bare.understood and not other:
            both = read_unit(f"{unit.text} {said}".strip())
            return Match(found[0], replace(both, text=f"{said} {unit.text}".strip()), Rank.LOOSE)
    return None
