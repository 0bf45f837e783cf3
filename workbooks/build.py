"""Rebuild the workbooks in this folder: python workbooks/build.py"""

from collections.abc import Iterator
from pathlib import Path

from xlrl.examples import parse_sheets
from xlrl.files.templates import template
from xlrl.models import SCHEMAS
from xlrl.tasks.new_workbook import new_workbook

HERE = Path(__file__).parent


def workbooks() -> Iterator[tuple[Path, bytes]]:
    for model in SCHEMAS:
        yield HERE / f"{model}.xlsx", new_workbook(model)
        yield HERE / f"{model}.xlsm", new_workbook(model, buttons=True)
    for path in sorted((HERE / "papers").glob("*.txt")):
        text = path.read_text(encoding="utf-8")
        data, about = parse_sheets(text), text.splitlines()[0].partition(": ")[2]
        schema = SCHEMAS[next(str(row[1]) for row in data[0].rows if row[0] == "Model")]
        data[0].rows.append(["Locate places", "No"])
        package = template(schema, data, about=f"The data is the paper's: {about}")
        yield path.with_suffix(".xlsx"), package.to_bytes()


if __name__ == "__main__":
    for path, data in workbooks():
        path.write_bytes(data)
