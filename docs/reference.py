"""Rebuild the sheet reference from the schemas: python docs/reference.py"""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from xlrl.files.input_sheets import hint
from xlrl.models import SCHEMAS
from xlrl.schema import Field, Kind, Schema, Sheet
from xlrl.tables.settings import SETTINGS

PAGE = Path(__file__).with_suffix(".md")
INTRODUCTION = """# Sheet reference

<!-- Written by docs/reference.py from the schemas. -->

First comes what all models share, and then what each one adds or changes.
[How a workbook is read](workbooks.md) explains how the sheets work together."""


def fields(schema: Schema, sheet: Sheet) -> Sequence[Field]:
    return schema.settings if sheet is SETTINGS else sheet.columns


def row(field: Field) -> str:
    holds = field.kind.name.lower().replace("_", " or ")
    default = {True: "Yes", False: "No"}[field.default] if field.kind is Kind.YES_NO else None
    cells = (
        f"`{field.name}`",
        ", ".join(field.choices) or {"whole": "whole number"}.get(holds, holds),
        default or ("" if field.default is None else str(field.default)),
        hint(field).replace("<>", "&lt;&gt;"),
        ", ".join(field.synonyms),
    )
    return f"| {' | '.join(cells)} |"


def rows_by_sheet(schema: Schema) -> dict[str, list[str]]:
    return {s.name: [row(f) for f in fields(schema, s)] for s in (SETTINGS, *schema.sheets)}


def section(sheet: Sheet, rows: Iterable[str], introduced: bool) -> Iterator[str]:
    yield f"### {sheet.name}"
    if not introduced:
        yield sheet.help + ("" if sheet.required or sheet is SETTINGS else " Optional.")
    title = "Setting" if sheet is SETTINGS else "Column"
    header = f"| {title} | Holds | Default | Meaning | Also read as |\n|---|---|---|---|---|"
    yield "\n".join([header, *rows])


def paragraphs() -> Iterator[str]:
    first, *others = map(rows_by_sheet, SCHEMAS.values())
    shared = {
        name: [line for line in rows if all(line in other[name] for other in others)]
        for name, rows in first.items()
        if all(name in other for other in others)
    }
    yield INTRODUCTION
    yield " · ".join(f"[{model}](#{model})" for model in SCHEMAS)
    yield "## All models"
    for sheet in (SETTINGS, *next(iter(SCHEMAS.values())).sheets):
        if sheet.name in shared:
            yield from section(sheet, shared[sheet.name], introduced=False)
    for model, schema in SCHEMAS.items():
        yield f"## {model}"
        yield f"{schema.question} See [its page](models/{model}.md)."
        for sheet in (SETTINGS, *schema.sheets):
            rows = rows_by_sheet(schema)[sheet.name]
            if own := [line for line in rows if line not in shared.get(sheet.name, ())]:
                yield from section(sheet, own, introduced=sheet.name in shared)


def reference() -> str:
    return "\n\n".join(paragraphs()) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
