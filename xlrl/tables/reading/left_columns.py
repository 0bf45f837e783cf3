"""Columns that are not read, reported where they could matter."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from xlrl.basics.cells import parse_address
from xlrl.basics.problems import Problem, error, warning
from xlrl.schema import Field, Kind, Schema, Sheet
from xlrl.tables.checking.currency_conflicts import row_currencies
from xlrl.tables.excerpts import Excerpt, LeftColumn
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs
from xlrl.tables.layout.matching import OWN_MARK, is_marked_own, match_field, match_header
from xlrl.tables.parsing.currencies import SIGN, same_currency
from xlrl.tables.parsing.labels import is_figure_word, is_no_figure
from xlrl.tables.parsing.names import fold, keyword, likeness, listing, one_slip_apart, quote
from xlrl.tables.parsing.units import read_unit, split_unit
from xlrl.tables.reading.own_sheets import too_new

_OWN = f"If it is your own, add {OWN_MARK} to its header."
_AMOUNTS = (Kind.MONEY, Kind.NUMBER, Kind.SHARE)


def report_left_columns(inputs: Inputs, schemas: Mapping[str, Schema], findings: Findings) -> None:
    # A column that one source leaves may be read by another. One that a filter names is in use.
    done = {column.place for excerpt in inputs.excerpts for column in excerpt.read}
    done |= {(problem.sheet or "", problem.cell) for problem in findings.problems}
    wheres = (
        where for name in ("Scenarios", "Limits", "Service") for where in inputs[name]["Where"]
    )
    filtered = {
        keyword(name) for where in wheres for name in re.findall(r"(?:^|;)([^<>=!;]+)", where)
    }
    for excerpt in inputs.excerpts:
        for left in () if excerpt.table == "Sources" else excerpt.left:
            if left.place in done or is_marked_own(left.title):
                continue
            if excerpt.chosen:
                # Other figures were left on purpose, but units belong to those that are read.
                has_figures = any(column.total for column in excerpt.read)
                problem = _as_units(inputs, excerpt, left) if has_figures else None
            else:
                problem = _as_known(inputs, excerpt, left, schemas) or _as_slip(
                    inputs, excerpt, left
                )
                problem = problem or _as_second_key(inputs, excerpt, left)
                if not problem and keyword(left.title) not in filtered:
                    problem = (_as_figures if left.numeric else _as_units)(inputs, excerpt, left)
            if problem:
                done.add(left.place)
                findings.add(problem)


def _as_known(
    inputs: Inputs, excerpt: Excerpt, left: LeftColumn, schemas: Mapping[str, Schema]
) -> Problem | None:
    """It has the name of a column that does not count here."""
    schema, sheet = inputs.schema, inputs.schema.sheet(excerpt.table)
    if match := match_field(left.title, sheet.columns):
        return _why_unread(inputs, sheet, match.field, left)
    foreign = [
        c
        for other in schemas.values()
        for s in other.sheets
        if s.name == sheet.name
        for c in s.columns
    ]
    if match := match_field(left.title, [c for c in foreign if c.name != "Product"]):
        message = f"{schema.model} does not use {match.field.name}, so this column is not read."
        return warning(message, *left.place)
    for home in (schema.sheet(name) for name in ("Nodes", "Volumes", "Costs", "Transport")):
        amounts = [column for column in home.columns if column.kind in _AMOUNTS]
        if left.numeric and home is not sheet and match_header(left.title, amounts):
            message = (
                f"{quote(left.title)} is not read on this sheet. If it should count, move it to "
                f"{home.name}, or point at it from Sources. {_OWN}"
            )
            return warning(message, *left.place)
    return None


def _why_unread(inputs: Inputs, sheet: Sheet, column: Field, left: LeftColumn) -> Problem | None:
    needs = column.needs
    if column.since > inputs.settings["Format"]:
        counts = needs is None or inputs.settings.values.get(needs)
        return warning(too_new(column.name), *left.place) if counts else None
    if needs and needs in inputs.tables and not len(inputs[needs]) and column.name not in sheet.key:
        return warning(f"{column.name} is not read without rows on {needs}. {_OWN}", *left.place)
    return None


def _as_slip(inputs: Inputs, excerpt: Excerpt, left: LeftColumn) -> Problem | None:
    """Its name is like that of an absent column, and it holds what that would hold."""
    read, name = {column.name for column in excerpt.read}, split_unit(left.title)[0]
    typed = keyword(name)
    absent = [
        c for c in inputs.schema.sheet(excerpt.table).columns if c.name not in read and not c.needs
    ]
    for column in sorted(absent, key=lambda column: -likeness(typed, keyword(column.name))):
        proper = keyword(column.name)
        within = min(len(proper), len(typed)) > 4 and (proper in typed or typed in proper)
        alike = within or likeness(typed, proper) >= 0.75
        if not _would_fit(column, left, alike) or (left.numeric and is_no_figure(left.title)):
            continue
        surely = (
            one_slip_apart(name, column.name) and column.since == 1 and column.kind is not Kind.NAME
        )
        message = f"{quote(left.title)} is not read. Did you mean {quote(column.name)}? {_OWN}"
        return (error if surely else warning)(message, *left.place)
    return None


def _would_fit(column: Field, left: LeftColumn, alike: bool) -> bool:
    if column.choices:
        # Existing and Candidate say what the column is, whatever heads it.
        choices = set(map(keyword, column.choices))
        return (alike or column.name == "Status") and all(keyword(t) in choices for t in left.texts)
    if column.kind.numeric:
        return alike and left.numeric
    return alike and (column.refers is not None or column.kind is Kind.TEXT)


def _as_second_key(inputs: Inputs, excerpt: Excerpt, left: LeftColumn) -> Problem | None:
    """Two tables with no gap between: the same nodes again, in another order, before figures."""
    if excerpt.table not in ("Costs", "Volumes", "Capacities"):
        return None
    table = inputs[excerpt.table]
    if left.title not in table.extras:
        return None
    own, named = ([fold(t) for t in texts] for texts in (table["Node"], table.extras[left.title]))
    if not set(named) - {""} <= set(own) or all(
        n in ("", o) for n, o in zip(named, own, strict=True)
    ):
        return None
    position = parse_address(left.place[1] or "A1")[1]
    for column in excerpt.read:
        if column.total is not None and parse_address(column.place[1] or "A1")[1] > position:
            message = (
                f"{quote(left.title)} is not read, so {column.name} goes to the node at the start "
                f"of its row. If a second table begins here, put a blank column before it. {_OWN}"
            )
            return warning(message, *left.place)
    return None


def _as_figures(inputs: Inputs, excerpt: Excerpt, left: LeftColumn) -> Problem | None:
    sheet, count = inputs.schema.sheet(excerpt.table), len(left.texts)
    numbering = count > 2 and left.texts in (tuple(map(str, range(n, n + count))) for n in (0, 1))
    texts = [
        c for c in (*sheet.columns, *inputs.schema.sheet("Nodes").columns) if c.kind not in _AMOUNTS
    ]
    names = [
        c
        for c in texts
        if not c.kind.numeric or (c.kind is Kind.COORDINATE and sheet.name != "Nodes")
    ]
    if is_no_figure(left.title) or match_header(left.title, names):
        return None
    if not is_figure_word(left.title) and (numbering or _is_about_customers(inputs, sheet, left)):
        return None
    read = {column.name for column in excerpt.read if column.first}
    spare = [c.name for c in sheet.columns if c.kind.numeric and c.kind is not Kind.COORDINATE]
    options = listing((name for name in spare if name not in read), word="or")
    message = (
        f"The numbers under {quote(left.title)} are not read. If they should count, "
        f"{f'head them {options}, or ' if options else ''}add them to a column that is read. {_OWN}"
    )
    return warning(message, *left.place)


def _is_about_customers(inputs: Inputs, sheet: Sheet, left: LeftColumn) -> bool:
    """Nodes has no figure for a customer, so what only they have there is a description."""
    nodes = inputs["Nodes"]
    if sheet.name != "Nodes" or left.title not in nodes.extras:
        return False
    return set(nodes["Node"][nodes.extras[left.title] != ""]) <= set(
        inputs["Volumes"]["Node"]
    ) - set(nodes["Node"][np.isin(nodes["Type"], inputs.schema.facility_types)])


def _as_units(inputs: Inputs, excerpt: Excerpt, left: LeftColumn) -> Problem | None:
    """A column of words that gives each row its own currency or unit."""
    sheet, texts = inputs.schema.sheet(excerpt.table), list(dict.fromkeys(left.texts))
    if sheet.name == "Exchange rates":
        return None
    if all(re.fullmatch(SIGN, text) for text in texts):
        priced = any(sheet.column(column.name).kind is Kind.MONEY for column in excerpt.read)
        if (priced or not excerpt.chosen) and (other := _other_currency(inputs, sheet, left)):
            message = (
                f"{quote(left.title)} is not read, so its {other[0]} amounts are counted in "
                f"{other[1]}. Give nodes their Currency on Nodes, or convert the amounts. {_OWN}"
            )
            return warning(message, *left.place)
        return None
    units = [read_unit(text) for text in texts]
    stated: Sequence[object] = [
        (u.currency, u.scale, u.length, u.period, u.measure, u.per) for u in units
    ]
    plain = all(
        u.scale == 1 and u.length in (None, inputs.settings["Distance unit"]) for u in units
    )
    # A size class such as S, M, L is no unit.
    if (
        all(u.understood for u in units)
        and max(map(len, texts)) > 1
        and (len(set(stated)) > 1 or not plain)
    ):
        message = (
            f"{quote(left.title)} is not read, so the figures count as they stand, whether in "
            f"{listing(texts, 4, 'or')}. Convert them to one unit, and name it in the header. "
            f"{_OWN}"
        )
        return warning(message, *left.place)
    return None


def _other_currency(inputs: Inputs, sheet: Sheet, left: LeftColumn) -> tuple[str, str] | None:
    table = inputs[sheet.name]
    money = [c for c in sheet.columns if c.kind is Kind.MONEY and table.filled(c.name).any()]
    if left.title not in table.extras or not (money or sheet.name == "Nodes"):
        return None
    counted = row_currencies(inputs, table, money[0]) if money else table["Currency"]
    base = inputs.settings["Base currency"] or left.texts[0]
    for said, currency in dict.fromkeys(zip(table.extras[left.title], counted, strict=True)):
        if said and fold(said) != fold(currency) and not same_currency(said, currency or base):
            return said, currency or base
    return None
