"""What `xlrl new` does."""

from pathlib import Path

from xlrl.basics.problems import InputError, error
from xlrl.examples import example
from xlrl.files.buttons import add_buttons
from xlrl.files.saving import check_writable, save
from xlrl.files.source import Source
from xlrl.files.templates import host_for_sheets, template, with_input_sheets
from xlrl.models import SCHEMAS
from xlrl.schema import Schema
from xlrl.tables.parsing.names import keyword, quote, suggest


def _schema(model: str) -> Schema:
    for name, schema in SCHEMAS.items():
        if keyword(name) == keyword(model):
            return schema
    raise InputError([error(f"{quote(model)} is not a model. {suggest(model, SCHEMAS)}")])


def new_workbook(model: str, blank: bool = False, buttons: bool = False) -> bytes:
    schema = _schema(model)
    data = [] if blank else example(schema.model)
    package = template(schema, data, buttons)
    if buttons:
        add_buttons(package, schema)
    return package.to_bytes()


def create(model: str, path: Path, blank: bool) -> None:
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        raise InputError(
            [error(f"{path} must end in .xlsx, or in .xlsm for a workbook with buttons.")]
        )
    if path.exists():
        raise InputError(
            [
                error(
                    f"{path} already exists: choose another name, or add the sheets to "
                    "it with --into."
                )
            ]
        )
    check_writable(path)
    save(path, new_workbook(model, blank, buttons=path.suffix.lower() == ".xlsm"))


def add_into(model: str, path: Path, blank: bool) -> None:
    schema, source = _schema(model), Source.open(path)
    check_writable(path)
    save(
        path,
        with_input_sheets(host_for_sheets(source), schema, [] if blank else example(schema.model)),
    )
