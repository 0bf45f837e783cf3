"""Numbers that were stored as text."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from xlrl.tables.parsing.currencies import SIGN
from xlrl.tables.parsing.names import tidy

_FORM = re.compile(
    rf"(?P<minus>[-+]?) ?(?P<before>{SIGN})? ?(?P<late_minus>-?)"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    rf"(?P<last_minus>-?) ?(?:(?P<percent>%)|(?P<after>{SIGN})|(?P<word>°|[A-Za-z]+))?"
)
_LOOKALIKES = str.maketrans("−–’￥٫٬", "--'¥.'") | {
    wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)
}
# Where these signs are at home, the comma groups thousands.
_POINT_SIGNS = ("$", "US$", "£", "¥", "₹")


@dataclass(frozen=True)
class Reading:
    """What a text means under each decimal separator that it can be read with."""

    values: dict[str, float]
    sign: str | None = None
    percent: bool = False
    word: str | None = None


def _value(digits: str, decimal: str) -> str | None:
    whole, _, fraction = digits.partition(decimal)
    grouping = re.escape("," if decimal == "." else ".")
    grouped = rf"[1-9]\d{{0,2}}([{grouping}' ])(\d{{3}}\1)*\d{{3}}"
    indian = r"[1-9]\d?(,\d\d)+,\d{3}"
    if not re.fullmatch(rf"\d*|{grouped}|{indian}", whole) or not re.fullmatch(r"\d*", fraction):
        return None
    return f"{re.sub(r'[^0-9]', '', whole)}.{fraction}" if whole or fraction else None


def read_text(text: str) -> Reading | None:
    text = tidy(text.translate(_LOOKALIKES)).removeprefix("'")
    if not text.isascii():
        text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)  # the digits of any script
    if bracketed := re.fullmatch(rf"({SIGN})? ?\( ?(.+?) ?\)", text):
        text = f"-{bracketed[1] or ''}{bracketed[2]}"
    if not (form := _FORM.fullmatch(text)):
        return None
    minuses = (form["minus"] + form["late_minus"] + form["last_minus"]).count("-")
    if minuses > 1 or (form["before"] and form["after"]):
        return None
    values = {}
    for decimal in ".,":
        if plain := _value(form["digits"], decimal):
            value = float(plain + (form["exponent"] or "")) / (100 if form["percent"] else 1)
            if math.isfinite(value):
                values[decimal] = -value if minuses else value
    sign = form["before"] or form["after"]
    if sign in _POINT_SIGNS and len(set(values.values())) == 2:
        del values[","]
    return Reading(values, sign, bool(form["percent"]), form["word"]) if values else None


def settle(
    readings: Sequence[Reading], possible: Callable[[float], bool], mark: str | None = None
) -> list[float | None]:
    """The value of each text in one column; None where the column leaves it open.

    "1,234" has two meanings. Another cell such as "0,5" decides, or else the column's range.
    With the decimal `mark` given, a text that needs the other one has no value.
    """
    if mark:
        return [reading.values.get(mark) for reading in readings]
    shown = {next(iter(reading.values)) for reading in readings if len(reading.values) == 1}
    values: list[float | None] = []
    for reading in readings:
        meanings = set(reading.values.values())
        if len(meanings) > 1 and len(shown) == 1:
            meanings = {reading.values[decimal] for decimal in shown}
        elif len(meanings) > 1:
            meanings = set(filter(possible, meanings))
        values.append(meanings.pop() if len(meanings) == 1 else None)
    return values
