"""Guesses at what the tables of a planner's own workbook hold, as rows of Sources to confirm."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from xlrl.basics.cells import Cell, Grid
from xlrl.schema import Kind, Schema
from xlrl.tables.layout.matching import match_header
from xlrl.tables.layout.regions import Region, regions
from xlrl.tables.parsing.names import fold, keyword, listing, quote
from xlrl.tables.sources.rows import GUESS

# Too loose to read a column by, but good enough to propose.
_HINTS = {
    "Returns": r"return|\bback\b|rma|retoure",
    "Demand": r"demand|sales|bedarf",
    "Faulty": r"fault|defect|failure",
    "Fixed cost": r"fix|\brent|lease|overhead|miete",
    "Closing cost": r"clos|exit|shut",
    "Opening cost": r"opening|capex|invest|set.?up",
    "Unit cost": r"variable|handling|freight|(per |/ ?)(unit|piece|item|repair)|repair cost",
    "Capacity": r"capacit|kapazit|^max\b",
    "Distance": r"distanc|\bkm\b|\bmi(les?)?\b|mileage|entfernung",
    "Time": r"\btimes?\b|hours|days",
}
_CUSTOMER = re.compile(r"customer|client|store|shop|market|dealer|kunde|filiale", re.I)
_SITE = re.compile(
    r"depot|facilit|\bdcs?\b|warehouse|\bhubs?\b|workshop|cent(er|re)|candidate|lager", re.I
)
_WHOLE_TABLES = (
    "Distances",
    "Transport",
    "Exchange rates",
    "Parts list",
    "Processes",
    "Sizes",
    "Modules",
    "Products",
)


@dataclass
class _Draft:
    sheet: str
    region: Region
    columns: Mapping[str, str]
    constants: Mapping[str, str] = field(default_factory=dict)
    note: str = ""


def draft_sources(grids: Sequence[Grid], schema: Schema) -> list[list[Cell]]:
    """Use as, Range, Columns, Set and Notes. Each row's Use as is marked as a guess."""
    found = [region for grid in grids for region in regions(grid)]
    labels = {fold(name) for region in found for name in region.column(0)}
    matrices = [region for region in found if _is_lane_matrix(region, labels)]
    drafts = [d for region in found if region not in matrices for d in _list_drafts(region, schema)]
    drafts = _without_repeats(drafts)
    listed = {
        fold(n) for d in drafts if d.sheet == "Nodes" for n in d.region.below(d.columns["Node"])
    }
    drafts += [d for region in matrices for d in _matrix_drafts(region, listed)]
    order = [sheet.name for sheet in schema.sheets]
    return [_row(draft, drafts) for draft in sorted(drafts, key=lambda d: order.index(d.sheet))]


def _row(draft: _Draft, drafts: Sequence[_Draft]) -> list[Cell]:
    region = draft.region
    used = {title for d in drafts if d.region is region for title in d.columns.values()}
    left = [
        t
        for t in region.titles
        if t and t not in used and region.is_numeric(t) and "cells" not in used
    ]
    notes = [
        draft.note,
        f"Not read: {listing(map(quote, left))}." if left and used - {"rows", "columns"} else "",
    ]
    columns, constants = (
        "; ".join(map("=".join, pairs.items())) for pairs in (draft.columns, draft.constants)
    )
    return [
        draft.sheet + GUESS,
        region.reference,
        columns,
        constants or None,
        " ".join(notes).strip() or None,
    ]


def _columns(
    region: Region, schema: Schema, sheet: str, taken: Sequence[str] = ()
) -> dict[str, str]:
    """The header that fits each column best, where its cells are of the right kind."""
    columns = schema.sheet(sheet).beside({"Locate places"}).columns
    found: dict[str, str] = {}
    titles = [title for title in region.titles if title and title not in taken]
    matches = [(match, title) for title in titles if (match := match_header(title, columns))]
    for match, title in sorted(matches, key=lambda pair: pair[0].rank):
        column = match.field
        known = {keyword(s) for kind in schema.node_types for s in kind.synonyms} | set(
            map(keyword, column.choices)
        )
        fits = not column.choices or all(keyword(text) in known for text in region.below(title))
        if fits and (region.is_numeric(title) or not column.kind.numeric):
            found.setdefault(column.name, title)
    spare = [t for t in titles if t not in found.values() and region.is_numeric(t)]
    for column in (c for c in columns if c.name in _HINTS and c.name not in found):
        if fitting := [t for t in spare if re.search(_HINTS[column.name], t, re.I)]:
            found[column.name] = fitting[-1]  # of several years, the latest
            spare = [title for title in spare if title not in fitting]
    return {column.name: found[column.name] for column in columns if column.name in found}


def _has_figures(columns: Mapping[str, str], schema: Schema, sheet: str) -> bool:
    return any(schema.sheet(sheet).column(name).kind.numeric for name in columns)


def _list_drafts(region: Region, schema: Schema) -> Iterator[_Draft]:
    for sheet in (s for name in _WHOLE_TABLES for s in schema.sheets if s.name == name):
        columns = _columns(region, schema, sheet.name)
        if sheet.is_complete(columns) and _has_figures(columns, schema, sheet.name):
            yield _Draft(sheet.name, region, columns)
            return
    about = _columns(region, schema, "Nodes")
    key = about.get("Node") or about.get("Site") or about.get("City")
    named, key = key is not None, key or region.titles[0]
    if not key or (not named and region.is_numeric(key)):
        return
    drafts = []
    for sheet_name in ("Volumes", "Costs"):
        columns = _columns(region, schema, sheet_name, [key, *about.values()]) | {"Node": key}
        if _has_figures(columns, schema, sheet_name):
            drafts.append(_Draft(sheet_name, region, {"Node": key} | columns))
    if not drafts and (wide := _by_product(region, schema)):
        drafts.append(wide)
    product = _columns(region, schema, "Capacities").get("Product")
    if product and "Capacity" in about:
        columns = {"Node": key, "Product": product, "Capacity": about.pop("Capacity")}
        drafts.append(_Draft("Capacities", region, columns))
    placed = about.keys() & {"Type", "City", "Latitude", "X", "Capacity"}
    # A figure under a familiar word is not enough: the rows must be places too.
    if (placed and (named or "Latitude" in about)) or (drafts and (named or _role(region, key))):
        kind = None if "Type" in about else _type(region, key, drafts, about, schema)
        note = "" if kind or "Type" in about else "Say under Set which Type these are."
        yield _Draft("Nodes", region, about | {"Node": key}, {"Type": kind} if kind else {}, note)
        yield from drafts


def _by_product(region: Region, schema: Schema) -> _Draft | None:
    """Nodes down and products across, under a title that says what the figures are."""
    if len(region.titles) < 3 or not all(map(region.is_numeric, region.titles[1:])):
        return None
    for sheet in (schema.sheet("Volumes"), schema.sheet("Capacities")):
        for column in (c for c in sheet.columns if c.name in _HINTS and c.kind is Kind.NUMBER):
            if re.search(_HINTS[column.name], region.caption, re.I):
                return _Draft(
                    sheet.name, region, {"Node": "rows", "Product": "columns", column.name: "cells"}
                )
    return None


def _role(region: Region, key: str) -> str | None:
    for text in (key, region.caption):
        if _CUSTOMER.search(text) or _SITE.search(text):
            return "customer" if _CUSTOMER.search(text) else "site"
    return None


def _type(
    region: Region, key: str, drafts: Sequence[_Draft], about: Mapping[str, str], schema: Schema
) -> str | None:
    if schema.own_network:
        word = re.sub(r"[ _]*(id|name|code|no\.?)$", "", key, flags=re.I)
        return word.capitalize() if word and keyword(word) != "node" else None
    for text in (key, region.caption):
        kinds = [
            k.name
            for k in schema.node_types
            if any(keyword(n) in keyword(text) for n in (k.name, *k.synonyms))
        ]
        if kinds:
            return max(kinds, key=len)
    volumes = [c for c in schema.sheet("Volumes").columns if c.node_types and c.kind is Kind.NUMBER]
    given = [c for c in volumes for d in drafts if d.sheet == "Volumes" and c.name in d.columns]
    role = _role(region, key) or (
        "customer" if given else "site" if drafts or "Capacity" in about else None
    )
    if role == "customer":
        return (*given, *volumes)[0].node_types[0]
    return schema.facility_types[0] if role else None


def _without_repeats(drafts: list[_Draft]) -> list[_Draft]:
    """Nodes that a fuller list has need no second row, nor a second guess at their type."""
    typed: set[str] = set()
    lists = [draft for draft in drafts if draft.sheet == "Nodes"]
    for draft in sorted(lists, key=lambda d: ("Type" not in d.columns, -len(d.columns))):
        names = set(map(fold, draft.region.below(draft.columns["Node"])))
        if names <= typed:
            draft.constants, draft.note = {}, ""
            drafts = [d for d in drafts if d is not draft or len(d.columns) > 1]
        typed |= names
    return drafts


def _is_lane_matrix(region: Region, labels: set[str]) -> bool:
    across = [title for title in region.titles[1:] if title]
    if not across or not all(region.is_numeric(t) or not region.below(t) for t in across):
        return False
    # One number among the headers may be a node's only by chance.
    named = sum(fold(title) in labels for title in across) * 2 > len(across) + across[0].isdigit()
    heading = f"{region.titles[0]} {region.caption}"
    return named or (
        len(across) > 1
        and bool(re.search(_HINTS["Distance"], heading, re.I))
        and not region.is_numeric(region.titles[0])
    )


def _matrix_drafts(region: Region, listed: set[str]) -> Iterator[_Draft]:
    guesses = {
        "Unit cost": r"cost|freight|price|[$€£]",
        **{n: _HINTS[n] for n in ("Distance", "Time")},
    }
    texts = (region.titles[0], *region.captions, region.grid.name)
    column = next(
        (n for t in texts for n, hint in guesses.items() if re.search(hint, t, re.I)), "Distance"
    )
    yield _Draft("Distances", region, {"From": "rows", "To": "columns", column: "cells"})
    for role, names in (("rows", region.column(0)), ("columns", region.titles[1:])):
        if not listed & set(map(fold, names)):
            listed.update(map(fold, names))
            yield _Draft(
                "Nodes", region, {"Node": role}, note="Say under Set which Type these are."
            )
