"""The tables of a planner's own workbook, as rows of Sources for the planner to confirm."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from xlrl.basics.cells import Cell, Grid
from xlrl.schema import Schema, Sheet
from xlrl.tables.layout.matching import match_header
from xlrl.tables.layout.regions import Region, regions
from xlrl.tables.parsing.labels import is_no_figure
from xlrl.tables.parsing.names import fold, listing, quote
from xlrl.tables.sources import guesses
from xlrl.tables.sources.rows import GUESS

# One list of nodes may feed all of these. Any other sheet is a table by itself.
_OF_NODES = ("Nodes", "Volumes", "Costs", "Capacities")
_NOT_DRAFTED = ("Scenarios", "Limits", "Objectives", "Comparisons", "Service", "Periods", "Sources")


@dataclass
class _Draft:
    sheet: str
    region: Region
    columns: Mapping[str, str]
    node_type: str | None = None
    needs_type: bool = False

    @property
    def nodes(self) -> set[str]:
        key = self.columns["Node"]
        labels = {"rows": self.region.column(0), "columns": self.region.titles[1:]}
        return set(map(fold, labels[key] if key in labels else self.region.below(key)))


def draft_sources(grids: Sequence[Grid], schema: Schema) -> list[list[Cell]]:
    """Use as, Range, Columns, Set and Notes. Each row's Use as is marked as a guess."""
    found = [region for grid in grids for region in regions(grid)]
    lists = {region: list(_as_list(region, schema)) for region in found}
    listed = {name for ds in lists.values() for d in ds if d.sheet == "Nodes" for name in d.nodes}
    drafts = []
    for region in found:
        # Nodes across the top make a matrix, even if one is called Depot or Capacity Hub.
        is_wide = sum(fold(title) in listed for title in region.titles) > 1
        drafts += (not is_wide and lists[region]) or list(_as_matrix(region, schema, listed))
    drafts, order = _without_repeats(drafts), [sheet.name for sheet in schema.sheets]
    return [_row(draft, drafts) for draft in sorted(drafts, key=lambda d: order.index(d.sheet))]


def _row(draft: _Draft, drafts: Sequence[_Draft]) -> list[Cell]:
    region, notes = draft.region, []
    used = {title for d in drafts if d.region is region for title in d.columns.values()}
    left = [t for t in region.titles if t and t not in used and not is_no_figure(t)]
    if draft.needs_type and not draft.node_type:
        notes.append("Say under Set which Type these are.")
    if "cells" not in used and (figures := [title for title in left if region.is_numeric(title)]):
        notes.append(f"Not read: {listing(map(quote, figures))}.")
    columns = "; ".join(map("=".join, draft.columns.items()))
    constant = draft.node_type and f"Type={draft.node_type}"
    return [draft.sheet + GUESS, region.reference, columns, constant, " ".join(notes) or None]


def _has_figures(sheet: Sheet, columns: Mapping[str, str]) -> bool:
    return any(sheet.column(name).kind.numeric for name in columns)


def _as_list(region: Region, schema: Schema) -> Iterator[_Draft]:
    others = [s for s in schema.sheets if s.name not in (*_OF_NODES, *_NOT_DRAFTED)]
    for sheet in sorted(others, key=lambda sheet: -len(sheet.identifying)):
        columns = guesses.likely_columns(region, schema, sheet)
        if sheet.is_complete(columns) and _has_figures(sheet, columns):
            yield _Draft(sheet.name, region, columns)
            return
    yield from _as_nodes(region, schema)


def _as_nodes(region: Region, schema: Schema) -> Iterator[_Draft]:
    nodes = schema.sheet("Nodes")
    about = guesses.likely_columns(region, schema, nodes)
    named = about.get("Node") or about.get("Site") or about.get("City")
    key = named or region.titles[0]
    if not named and (not key or region.is_numeric(key)):
        return
    drafts = []
    for sheet in (schema.sheet("Volumes"), schema.sheet("Costs")):
        columns = guesses.likely_columns(region, schema, sheet, [key, *about.values()])
        columns.pop("Node", None)
        if _has_figures(sheet, columns):
            drafts.append(_Draft(sheet.name, region, {"Node": key} | columns))
    product = guesses.likely_columns(region, schema, schema.sheet("Capacities")).get("Product")
    if product and "Capacity" in about:
        columns = {"Node": key, "Product": product, "Capacity": about.pop("Capacity")}
        drafts.append(_Draft("Capacities", region, columns))
    # A figure under a familiar word is not enough: the rows must be places too.
    are_places = named or "Latitude" in about or guesses.is_about_places(region, key)
    if not are_places or not (
        drafts or about.keys() & {"Type", "City", "Latitude", "X", "Capacity"}
    ):
        return
    # A list with types of its own is likely to mix them.
    mixed = any(match_header(title, [nodes.column("Type")]) for title in region.titles)
    given = [*about, *(name for draft in drafts for name in draft.columns)]
    kind = None if mixed else guesses.likely_type(region, key, given, schema)
    yield _Draft("Nodes", region, {"Node": key} | about, kind, "Type" not in about)
    yield from drafts


def _as_matrix(region: Region, schema: Schema, listed: set[str]) -> Iterator[_Draft]:
    across = [title for title in region.titles[1:] if title]
    if not across or not all(region.is_numeric(t) or not region.below(t) for t in across):
        return
    homes = {c.name: s.name for s in schema.sheets if s.name in _OF_NODES[1:] for c in s.columns}
    down, along = (bool(listed & set(map(fold, names))) for names in (region.column(0), across))
    cells = guesses.likely_cells(region, ["Distance", "Time", *homes])
    if (down and along) or (cells == "Distance" and len(across) > 1):
        price = cells == "Unit cost" or (not cells and guesses.is_about_prices(region))
        cells = "Unit cost" if price else "Time" if cells == "Time" else "Distance"
        yield _Draft("Distances", region, {"From": "rows", "To": "columns", cells: "cells"})
        for role in ("rows", "columns"):
            yield _Draft("Nodes", region, {"Node": role}, needs_type=True)
    elif cells in homes and (down or along or homes[cells] == "Volumes") and len(across) > 1:
        node, product = ("columns", "rows") if along else ("rows", "columns")
        yield _Draft(homes[cells], region, {"Node": node, "Product": product, cells: "cells"})
        kind = guesses.likely_type(region, "", [cells], schema)
        yield _Draft("Nodes", region, {"Node": node}, kind, needs_type=True)


def _without_repeats(drafts: list[_Draft]) -> list[_Draft]:
    """Nodes that a fuller list has need no second row, nor a second guess at their type."""

    def doubt(draft: _Draft) -> tuple[bool, bool, int]:
        return draft.needs_type, draft.node_type is None, -len(draft.columns)

    typed: set[str] = set()
    for draft in sorted((draft for draft in drafts if draft.sheet == "Nodes"), key=doubt):
        if draft.nodes - {"total"} <= typed:
            draft.node_type, draft.needs_type = None, False
            drafts = [d for d in drafts if d is not draft or len(d.columns) > 1]
        typed |= draft.nodes
    return drafts
