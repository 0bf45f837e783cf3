"""What a block of the planner's cells seems to hold: too loose to read by, but worth proposing."""

import re
from collections.abc import Collection, Iterable

from xlrl.schema import Field, Kind, Schema, Sheet
from xlrl.tables.layout.matching import match_header
from xlrl.tables.layout.regions import Region
from xlrl.tables.parsing.names import keyword

_HINTS = {
    "Returns": r"return|\bback\b|\brma|retoure",
    "Demand": r"demand|sales|bedarf",
    "Faulty": r"fault|defect|failure",
    "Fixed cost": r"fix|\brent|lease|overhead|miete",
    "Closing cost": r"clos|exit|shut",
    "Opening cost": r"opening|capex|invest|set.?up",
    "Capacity": r"capacit|kapazit|^max\b",
    "Unit cost": r"variable|handling|freight|(per |/ ?)(unit|piece|item|repair)|(unit|repair) cost",
    "Distance": r"distanc|\bkm\b|\bmi(les?)?\b|mileage|entfernung",
    "Time": r"\btimes?\b|hours|days",
}
_CUSTOMER = r"customer|client|store|shop|market|dealer|kunde|filiale"
_SITE = r"depot|facilit|\bdcs?\b|warehouse|\bhubs?\b|workshop|cent(er|re)|candidate|lager"


def _says(text: str, pattern: str) -> bool:
    return bool(re.search(pattern, text.replace("_", " "), re.I))


def likely_columns(
    region: Region, schema: Schema, sheet: Sheet, taken: Collection[str] = ()
) -> dict[str, str]:
    """The header that fits each column best, where its cells are of the right kind."""
    columns = sheet.beside({"Locate places"}).columns
    titles = [title for title in region.titles if title and title not in taken]
    matches = [(match, title) for title in titles if (match := match_header(title, columns))]
    found: dict[str, str] = {}
    for match, title in sorted(matches, key=lambda pair: pair[0].rank):
        if _holds(region, title, match.field, schema):
            found.setdefault(match.field.name, title)
    spare = [title for title in titles if title not in found.values() and region.is_numeric(title)]
    for name in (c.name for c in columns if c.name in _HINTS and c.name not in found):
        if fitting := [title for title in spare if _says(title, _HINTS[name])]:
            found[name] = fitting[-1]  # of several years, the latest
            spare = [title for title in spare if title not in fitting]
    return {column.name: found[column.name] for column in columns if column.name in found}


def _holds(region: Region, title: str, column: Field, schema: Schema) -> bool:
    if not column.choices:
        return region.is_numeric(title) or not column.kind.numeric
    words = [*column.choices, *(name for kind in schema.node_types for name in kind.synonyms)]
    return set(map(keyword, region.below(title))) <= set(map(keyword, words))


def likely_cells(region: Region, names: Iterable[str]) -> str | None:
    """Which of these columns a matrix holds, by its corner or else the nearest title."""
    hinted = [name for name in names if name in _HINTS]
    texts = (region.titles[0], *region.captions, region.caption)
    return next((name for text in texts for name in hinted if _says(text, _HINTS[name])), None)


def is_about_prices(region: Region) -> bool:
    return _says(" ".join([region.titles[0], *region.captions[:1]]), r"cost|price|rate|[$€£]")


def is_about_places(region: Region, key: str) -> bool:
    return _says(f"{key} {region.caption}", f"{_CUSTOMER}|{_SITE}")


def likely_type(region: Region, key: str, columns: Collection[str], schema: Schema) -> str | None:
    """Of the nodes under the header `key`, which have these columns."""
    if schema.own_network:
        word = re.sub(r"[ _]*(id|name|code|no\.?)$", "", key, flags=re.I)
        return word.capitalize() if word and keyword(word) != "node" else None
    volumes = [c for c in schema.sheet("Volumes").columns if c.kind is Kind.NUMBER]
    given = [column for column in volumes if column.name in columns]
    customer, site = (*given, *volumes)[0].node_types[0], schema.facility_types[0]
    spellings = {
        name: kind.name for kind in schema.node_types for name in (kind.name, *kind.synonyms)
    }
    for text in (key, region.caption):
        if named := [name for name in spellings if keyword(name) in keyword(text)]:
            return spellings[max(named, key=len)]
        if _says(text, f"{_CUSTOMER}|{_SITE}"):
            return customer if _says(text, _CUSTOMER) else site
    return customer if given else site if {"Fixed cost", "Capacity"} & set(columns) else None
