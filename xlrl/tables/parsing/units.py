"""Units and currency signs, as they appear in headers and beside numbers."""

import re
from dataclasses import dataclass

from xlrl.tables.parsing.names import fold, keyword

KILOMETERS = {"km": 1.0, "mi": 1.609344, "m": 0.001, "nmi": 1.852}
SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400, "weeks": 604800}


def _spellings(**units: str) -> dict[str, str]:
    return {keyword(word): unit for unit, words in units.items() for word in [unit, *words.split()]}


LENGTHS = _spellings(km="kms kilometer", mi="mile", m="meter", nmi="nm")
_DURATIONS = _spellings(seconds="s sec", minutes="min", hours="h hr", days="d", weeks="wk")
_PERIODS = _spellings(
    year="yr annum annual yearly", quarter="quarterly", month="monthly", week="weekly", day="daily"
)
_MASSES = _spellings(g="gram", kg="kilogram kgco2 kgco2e", tonnes="t ton tco2 tco2e", lb="pound")
_SCALES = {"k": 1e3, "thousand": 1e3, "000": 1e3, "1000": 1e3, "tsd": 1e3, "bn": 1e9}
_SCALES |= dict.fromkeys(("mn", "mio", "million"), 1e6) | dict.fromkeys(("cent", "pence"), 0.01)
_SCALES |= {"billion": 1e9, "hundred": 100, "100": 100, "lakh": 1e5, "crore": 1e7}

_SIGNS = {
    "US$": "USD",
    "R$": "BRL",
    "A$": "AUD",
    "C$": "CAD",
    "S$": "SGD",
    "HK$": "HKD",
    "NT$": "TWD",
    "$": "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP DOLLAR",
    "€": "EUR EURO",
    "£": "GBP EGP POUND",
    "¥": "JPY CNY RMB YEN YUAN",
    "₹": "INR RUPEE",
    "₩": "KRW WON",
    "₺": "TRY",
    "₽": "RUB",
    "₱": "PHP",
    "฿": "THB",
    "zł": "PLN",
    "Kč": "CZK",
    "kr": "SEK NOK DKK ISK",
}
_CODES = {code for codes in _SIGNS.values() for code in codes.split() if len(code) == 3}
_CODES |= {"AED", "CHF", "HUF", "IDR", "ILS", "MYR", "RON", "SAR", "VND", "ZAR"}
SIGN = "|".join(map(re.escape, [*_SIGNS, *sorted(_CODES)]))


def same_currency(first: str, second: str) -> bool:
    """Whether two signs, codes or names can mean one currency."""
    meanings = [{*_SIGNS.get(x, "").split(), x.upper().removesuffix("S")} for x in (first, second)]
    return bool(meanings[0] & meanings[1]) or fold(first) == fold(second)


@dataclass(frozen=True)
class Unit:
    """What a header says about the numbers below it."""

    text: str = ""
    currency: str | None = None
    scale: float = 1.0
    percent: bool = False
    length: str | None = None
    duration: str | None = None
    period: str | None = None
    mass: str | None = None


NO_UNIT = Unit()


def read_unit(text: str) -> Unit:
    sign = re.search(rf"(?:(?<![^\W\d])|(?<=\b[kKM]))(?:{SIGN})(?![a-ln-z])", text, re.I)
    bare = text.replace(sign[0], " ") if sign else text
    bare = re.sub(r"nautical miles?", "nmi", fold(bare))
    words = [keyword(word) for word in re.findall(r"[^\W_]+", re.sub(r"1[,. ]000", "1000", bare))]

    # Beside other words, m is meters.
    millions = bool(re.match(r"mm?($| ?/| per )", bare))

    def first(units: dict[str, str]) -> str | None:
        return next((units[word] for word in words if word in units), None)

    return Unit(
        text,
        currency=(sign[0].upper() if sign[0].upper() in _CODES else sign[0]) if sign else None,
        scale=next((_SCALES[word] for word in words if word in _SCALES), 1e6 if millions else 1.0),
        percent="%" in text or "percent" in words,
        length=first(LENGTHS) if not (millions and sign) else None,
        duration=first(_DURATIONS),
        period=first(_PERIODS),
        mass=first(_MASSES),
    )


def split_unit(header: str) -> tuple[str, Unit]:
    """ "Distance (km)" as its name and its unit."""
    if rate := re.fullmatch(r"([^(\[]+?) ?(?:per |/ ?)(km|kilomet..|mi|mile)\b(.*)", header, re.I):
        return f"{rate[1]} per distance", read_unit(f"{rate[2]} {rate[3]}")
    for pattern in (
        r"(.+?) ?[(\[](.*)[)\]]\W*",
        r"(.+?)(?:,| in) (.+)",
        rf"(.+?)[ _]((?:km|mi|miles|hours|days|%|{SIGN}|per \w+))",
    ):
        if match := re.fullmatch(pattern, header):
            return match[1], read_unit(match[2])
    return header, NO_UNIT
