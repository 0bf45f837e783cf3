"""The schema that every model has, and how a model adds to it."""

from collections.abc import Mapping
from dataclasses import replace

from xlrl.schema.fields import Field, Kind, NodeType, Objective, Schema, Sheet
from xlrl.schema.methods import HEURISTICS, METHODS
from xlrl.schema.node_sheets import (
    NODE,
    costs_sheet,
    node_cost,
    nodes_sheet,
    volumes_sheet,
)
from xlrl.schema.planning import PERIODS, SOURCES, service, sizes
from xlrl.schema.question_sheets import WHERE, goal_sheets, restriction_sheets, scenarios_sheet
from xlrl.schema.rate_sheets import ALL_LEGS, exchange_rates_sheet, lane_sheets
from xlrl.schema.settings import ITERATIONS, common_settings

__all__ = ["ALL_LEGS", "catalogue", "extend", "node_cost", "volume"]


def extend(
    *,
    model: str,
    title: str,
    question: str,
    source: str,
    node_types: tuple[NodeType, ...],
    legs: tuple[str, ...],
    columns: Mapping[str, tuple[Field, ...]],
    sheets: tuple[Sheet, ...] = (),
    settings: tuple[Field, ...] = (),
    objectives: tuple[Objective, ...] = (),
    heuristics: tuple[str, ...] = (),
) -> Schema:
    """A model's schema: the common one, with the model's own columns, sheets and settings.

    A column or setting that has a common one's name takes its place.
    """
    facilities = tuple(kind.name for kind in node_types if kind.facility)
    objectives = (Objective("Cost"), *objectives, Objective("Emissions"), Objective("Distance"))
    methods = tuple(name for name in METHODS if name in heuristics or name not in HEURISTICS)
    if "lagrangian" in heuristics:
        settings = (*settings, ITERATIONS)
    common = (
        nodes_sheet(node_types, facilities),
        *sheets,
        volumes_sheet(),
        costs_sheet(facilities),
        *lane_sheets(legs),
        exchange_rates_sheet(),
        *restriction_sheets(facilities),
        scenarios_sheet(),
        *goal_sheets(objectives),
        sizes(NODE),
        service(WHERE),
        PERIODS,
        SOURCES,
    )
    return Schema(
        model,
        title,
        question,
        source,
        node_types,
        legs,
        objectives,
        methods,
        _merge(common_settings(model, methods, facilities), settings),
        tuple(_fitted(s, model, columns.get(s.name, ())) for s in common if model not in s.not_in),
    )


def _fitted(sheet: Sheet, model: str, own: tuple[Field, ...]) -> Sheet:
    """The sheet as one model has it, with the newer columns last."""
    columns = {c.name: c for c in _merge(sheet.columns, own) if model not in c.not_in}
    if revenue := columns.get("Unit revenue"):
        columns[revenue.name] = replace(revenue, node_types=columns["Unit cost"].node_types)
    amounts = [column for column in own if column.kind is Kind.NUMBER]
    if sheet.name == "Volumes" and len(amounts) == 1:
        columns[amounts[0].name] = replace(
            amounts[0], synonyms=("Quantity", "Qty", "Volume", "Units")
        )
    return replace(sheet, columns=tuple(sorted(columns.values(), key=lambda c: c.since)))


def _merge(common: tuple[Field, ...], own: tuple[Field, ...]) -> tuple[Field, ...]:
    return tuple({field.name: field for field in (*common, *own)}.values())


def volume(name: str, help: str, *node_types: str) -> Field:
    """A quantity on the Volumes sheet."""
    return Field(name, Kind.NUMBER, help, node_types=node_types)


def catalogue(name: str, help: str, *columns: Field, required: bool = True) -> Sheet:
    """The sheet that lists the products, or the modules: a row for each."""
    singular = name.removesuffix("s")
    key = Field(singular, Kind.NAME, f"A name that no other {singular.lower()} has.", required=True)
    return Sheet(name, help, (key, *columns), (singular,), required, synonyms=(singular,))
