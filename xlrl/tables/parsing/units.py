"""Units, as they appear in headers and beside numbers."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from xlrl.tables.parsing.currencies import CODES, SIGN
from xlrl.tables.parsing.names import fold, keyword

KILOMETERS = {"km": 1.0, "mi": 1.609344, "m": 0.001, "nmi": 1.852}
SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400, "weeks": 604800}


def _spellings(**units: str) -> dict[str, str]:
    return {keyword(word): unit for unit, words in units.items() for word in [unit, *words.split()]}


LENGTHS = _spellings(km="kms kilometer", mi="mile", m="meter", nmi="nm")
_DURATIONS = _spellings(seconds="s sec", minutes="min", hours="h hr", days="d", weeks="wk")
_PERIODS = _spellings(
    year="y yr annum annual yearly jahr an año",
    quarter="qtr quarterly",
    month="mo mth monthly monat mois mes",
    week="wk weekly",
    day="daily",
)
_MASSES = _spellings(
    g="gram gco2 gco2e",
    kg="kilo kilogram kgco2 kgco2e",
    tonnes="t ton mt tonnen tco2 tco2e",
    kilotonnes="kt kton ktco2 ktco2e",
    lb="pound",
)
# What volumes are counted in.
_MEASURES = _MASSES | _spellings(
    units="piece pc pce ea each item stück stk",
    pallets="plt",
    containers="",
    TEU="",
    FEU="",
    trucks="truckload load ftl",
    shipments="",
    orders="",
    parcels="package",
    cases="carton box boxes",
    liters="l litre",
    m3="cbm",
    m2="sqm",
    ft2="sqft",
    cwt="",
    hours="h hr",
)
_SCALES = {
    keyword(word): scale
    for scale, words in (
        (0.01, "cent pence ct"),
        (1e2, "hundred 100"),
        (1e3, "k thousand 000 1000 1e3 tsd tausend"),
        (1e4, "myriad 10000"),
        (1e5, "lakh"),
        (1e6, "mn mln mio million millionen 1000000 1e6"),
        (1e7, "crore"),
        (1e8, "100000000"),
        (1e9, "bn billion mrd"),
    )
    for word in words.split()
}
# Words that say something of a figure, but nothing that changes its size.
_REMARKS = re.compile(
    r"(19|20)\d\d|fy\d*|x|a|the|of|in|and|one|way|total|net|gro|est|estimated?|actual|budget|"
    r"plan(ned)?|forecast|avg|average|max(imum)?|local|base|currency|ccy|lc|site|node|machine|no|"
    r"number|count|qty|co2e?|eq?|deg(ree)?|decimal|road|driving|optional|required|incl|excl|vat"
)
_RESPELLINGS = {
    r"nautical miles?": "nmi",
    r"\b((19|20)\d\d)[/-]\d\d\b": r"\1",
    r"\bp\. ?a\b\.?|/ ?a\b": " per year",
    r"\bsq(uare)?\.? ?(m|met(er|re)s?)\b": "m2",
    r"\bsq(uare)?\.? ?(ft|feet)\b": "ft2",
    r"\bcubic met(er|re)s?": "m3",
    r"\bmetric ton": "ton",
    r"\btkm\b": "t km",
    r"(?<=\d)[,. '](?=000)": "",
    r"\b[xk](?=1000|units?\b|pcs\b|pieces\b|pallets\b)": r"\g<0> ",
    r"\beuros?\b": "€",
    r"\bdollars?\b|美元": "$",
    "千克|公斤": " kg ",
    "千米|公里": " km ",
    "百万": " million ",
    "千": " thousand ",
    "万|만": " myriad ",
    "亿|億": " 100000000 ",
    "吨": " t ",
    "件|个|個|台": " units ",
    "年": " year ",
}
# A round number that nothing marks as a multiplier.
_PLAIN_NUMBER = re.compile(r"(?<![\w×*,.'])(100|1000|10000)\b(?!s| ?([$€£¥]|[A-Z]{3}\b))")
_PER = re.compile(r"/|\b(?:per|pro|je|par|por)\b")
# A code may follow its multiplier directly, as in kEUR and TUSD, or lead it, as in USDm.
_SIGN_IN_UNIT = re.compile(rf"(?:(?<![a-z])|(?<=\b[kmt]))(?:{SIGN})(?![a-jln-z])", re.I)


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
    # What is counted, and what a rate is for: kg and pallets in "kg per pallet".
    measure: str | None = None
    per: str | None = None
    unknown: tuple[str, ...] = ()

    @property
    def mass(self) -> str | None:
        return self.measure if self.measure in _MASSES.values() else None

    @property
    def understood(self) -> bool:
        """Whether it says something, and nothing but what xlrl knows."""
        return not self.unknown and self != Unit(self.text)


NO_UNIT = Unit()


@lru_cache(maxsize=4096)
def read_unit(text: str) -> Unit:
    bare = unicodedata.normalize("NFKC", text)
    for pattern, replacement in _RESPELLINGS.items():
        bare = re.sub(pattern, replacement, bare, flags=re.I)
    sign = _SIGN_IN_UNIT.search(bare)
    parts = _PER.split(fold(_SIGN_IN_UNIT.sub(" ", bare)))
    above, *others = ([keyword(word) for word in re.findall(r"[^\W_]+", part)] for part in parts)
    below = [word for part in others for word in part]
    if sign and above == ["t"]:
        above = ["thousand"]
    # Alone, or before what is counted, m is millions. It stays meters for a distance.
    millions = above[:1] in (["m"], ["mm"]) and all(
        word in _MEASURES or word in _PERIODS for word in above[1:]
    )
    words = [*above[bool(millions and sign) :], *below]
    scales = [word for word in words if word in _SCALES]
    tables = (LENGTHS, _DURATIONS, _PERIODS, _MEASURES, _SCALES, ("percent", *above[:millions]))
    unknown = [w for w in words if not any(w in t for t in tables) and not _REMARKS.fullmatch(w)]

    def first(units: dict[str, str], among: list[str]) -> str | None:
        return next((units[word] for word in among if word in units), None)

    return Unit(
        text,
        currency=(sign[0].upper() if sign[0].upper() in CODES else sign[0]) if sign else None,
        scale=_SCALES[scales[0]] if scales else 1e6 if millions else 1.0,
        percent="%" in bare or "percent" in words,
        length=first(LENGTHS, words),
        duration=first(_DURATIONS, words),
        period=first(_PERIODS, words),
        measure=first(_MEASURES, above),
        per=first(_MEASURES, below),
        unknown=(*unknown, *scales[1:]),
    )


@lru_cache(maxsize=4096)
def split_unit(header: str) -> tuple[str, Unit]:
    """ "Distance (km)" as its name and its unit."""
    header = unicodedata.normalize("NFKC", header)
    if rate := re.fullmatch(r"([^(\[]+?) ?(?:per |/ ?)(km|kilomet..|mi|mile)\b(.*)", header, re.I):
        return f"{rate[1]} per distance", read_unit(f"{rate[2]} {rate[3]}".strip())
    for pattern in (
        r"(.+?) ?[(\[](.*)[)\]]\W*",
        r"(.+?)(?:,| in) (.+)",
        rf"(.+?)[ _]((?:km|mi|miles|hours|days|%|{SIGN}|per \w+))",
    ):
        if match := re.fullmatch(pattern, header):
            return match[1], read_unit(re.sub(r"[)\]] ?[(\[]", " ", match[2]))
    return header, NO_UNIT


def unit_within(text: str) -> Unit:
    """What free text, such as a title or "Rent k€", surely says of its numbers' size.

    Its other words are the planner's, so "Max pallets" and "Top 100" say nothing.
    """
    spaced = _PLAIN_NUMBER.sub("", text.replace("_", " "))
    words, unit = spaced.split(), read_unit(spaced)
    # As in "Rent M€", a multiplier of one letter counts only next to its currency.
    tails = (read_unit(" ".join(words[start:])) for start in range(len(words)))
    scaled = next((u for u in tails if u.currency and u.scale != 1 and not u.unknown), None)
    unsure = not scaled and re.search(r"\b(k|m|mm|ct|mn)\b", spaced, re.I)
    # In small letters, most codes are also words.
    marked = re.search(rf"{SIGN}|(?i:\b(usd|eur|gbp|chf|jpy|cny|euros?|dollars?)\b)", spaced)
    found = Unit(
        currency=unit.currency if marked else None,
        scale=1.0 if unsure else (scaled or unit).scale,
        percent=unit.percent,
        length=None if unit.length == "m" else unit.length,
        period=unit.period if re.search(r"ly\b|annual|per |/|p\.a", spaced, re.I) else None,
        duration=unit.duration if re.search(r"hours|days|weeks|minutes", spaced, re.I) else None,
        unknown=(unsure[0],) if unsure and unsure.end() == len(spaced) else (),
    )
    return replace(found, text=text) if found != NO_UNIT else found


def header_unit(header: str) -> Unit:
    """The unit of a header whose name is the planner's own."""
    unit, loose = split_unit(header)[1], unit_within(header)
    if not unit.text:
        return loose
    return replace(
        unit,
        currency=unit.currency or loose.currency,
        scale=unit.scale if unit.scale != 1 else loose.scale,
        period=unit.period or loose.period,
        length=unit.length or loose.length,
    )
