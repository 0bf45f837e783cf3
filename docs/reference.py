"""Rebuild the sheet reference from the schemas: python docs/reference.py"""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from xlrl.files.input_sheets import hint
from xlrl.models import SCHEMAS as MODELS
from xlrl.schema import Field, Kind, NodeType, Schema, Sheet
from xlrl.schema.custom import custom_schema
from xlrl.tables.reading.settings import SETTINGS

PAGE = Path(__file__).with_suffix(".md")
# The planner names a custom network's types, so here they go by their roles.
ROLES = NodeType("customers"), NodeType("facilities", facility=True)
SCHEMAS = {**MODELS, "custom": custom_schema(ROLES, {})}
OWN_CHOICES = ("Type", "Leg", "Sweep type")
INTRODUCTION = """# Sheet reference

<!-- Written by docs/reference.py from the schemas. -->

Every sheet, column and setting. A row with nothing under Models holds for all of them.
[How a workbook is read](workbooks.md) explains how the sheets work together."""


def described(schema: Schema, field: Field) -> tuple[str, ...]:
    holds = {Kind.WHOLE: "whole number", Kind.YES_NO: "yes or no"}.get(field.kind, field.kind.name)
    default = ("Yes" if field.default else "No") if field.kind is Kind.YES_NO else field.default
    if schema.own_network and field.kind is Kind.CHOICE and field.name in OWN_CHOICES:
        holds, field = "your own", replace(field, choices=())
    if field.node_types and field.node_types == schema.facility_types:
        field = replace(field, node_types=("facilities",))
    if field.name == "Model":
        field = replace(field, choices=tuple(SCHEMAS))
    return (
        ", ".join(field.choices) or holds.capitalize(),
        "" if default is None else str(default),
        hint(field).replace("<>", "&lt;&gt;") + " Format 2." * (field.since > 1),
        ", ".join(field.synonyms),
    )


def section(sheets: dict[str, Sheet]) -> str:
    """One sheet, as each model that has it declares it."""
    rows: dict[str, dict[tuple[str, ...], list[str]]] = defaultdict(lambda: defaultdict(list))
    for model, sheet in sheets.items():
        schema = SCHEMAS[model]
        for field in schema.settings if sheet is SETTINGS else sheet.columns:
            rows[field.name][described(schema, field)].append(model)
    title = "Setting" if sheet is SETTINGS else "Column"
    lines = [f"## {sheet.name}", ""]
    if len({one.help for one in sheets.values()}) == 1:
        needed = sheet.required or sheet is SETTINGS
        lines += [
            sheet.help + ("" if needed else " Optional.") + " Format 2." * (sheet.since > 1),
            "",
        ]
    lines += [f"| {title} | Models | Holds | Default | Meaning | Also read as |", "|---" * 6 + "|"]
    for name, variants in rows.items():
        for cells, models in variants.items():
            only = "" if len(models) == len(SCHEMAS) else ", ".join(models)
            lines.append(f"| {' | '.join((f'`{name}`', only, *cells))} |")
    return "\n".join(lines)


def reference() -> str:
    sheets: dict[str, dict[str, Sheet]] = defaultdict(dict)
    for model, schema in SCHEMAS.items():
        for sheet in (SETTINGS, *schema.sheets):
            sheets[sheet.name][model] = sheet
    contents = " · ".join(f"[{name}](#{name.lower().replace(' ', '-')})" for name in sheets)
    return "\n\n".join([INTRODUCTION, contents, *map(section, sheets.values())]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
