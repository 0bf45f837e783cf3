"""How typed names are matched."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_BRITISH = {"centre": "center", "metre": "meter", "optimis": "optimiz", "utilis": "utiliz"}


def tidy(text: str) -> str:
    """The text without stray, doubled or invisible spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def fold(name: str) -> str:
    """What two spellings of one of the planner's own names have in common."""
    return tidy(name).casefold()


def spellings(names: Iterable[str]) -> dict[str, str]:
    """The first spelling of each name, by its folded form."""
    found: dict[str, str] = {}
    for name in dict.fromkeys(names):
        if name:
            found.setdefault(fold(name), name)
    return found


@lru_cache(maxsize=4096)
def keyword(term: str) -> str:
    """The same for xlrl's terms, which also match across punctuation, plurals and the Atlantic."""
    text = unicodedata.normalize("NFKC", fold(term))
    for british, american in _BRITISH.items():
        text = text.replace(british, american)
    return "".join(re.sub(r"(?<=\w\w)s$", "", word) for word in re.findall(r"[^\W_]+", text))


@lru_cache(maxsize=4096)
def likeness(first: str, second: str) -> float:
    """From 0 to 1. Two swapped letters count as very alike, however short the word."""
    ratio = difflib.SequenceMatcher(None, first, second).ratio()
    return max(ratio, 0.9) if ratio >= 0.7 and sorted(first) == sorted(second) else ratio


def one_slip_apart(typed: str, proper: str) -> bool:
    """One letter added, dropped, changed or swapped, in a long name that starts alike."""
    a, b = fold(typed), fold(proper)
    same = next(
        (n for n, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b))
    )
    a, b = a[same:], b[same:]
    slips = (a[1:] == b, a == b[1:], a[1:] == b[1:], a[1::-1] + a[2:] == b)
    return len(proper) > 5 and same > 0 and not a[:1].isdigit() and any(slips)


def closest(name: str, known: Iterable[str]) -> str | None:
    spellings = {fold(option): option for option in known}
    matches = difflib.get_close_matches(fold(name), spellings, n=1, cutoff=0.65)
    return spellings[matches[0]] if matches else None


def quote(text: object) -> str:
    shown = str(text)
    return f'"{shown}"' if len(shown) <= 250 else f'"{shown[:250]}…"'


def suggest(name: str, known: Iterable[str], remedy: str | None = None) -> str:
    """The sentence that follows "… is not known"."""
    options = list(known)
    if match := closest(name, options):
        return f"Did you mean {quote(match)}?"
    return remedy or f"Use one of: {', '.join(options)}."


def listing(names: Iterable[str], most: int = 8, word: str = "and") -> str:
    """Names as a sentence lists them: A, B and C."""
    shown = list(names)
    if len(shown) > most:
        shown = [*shown[: most - 1], f"{len(shown) - most + 1:,} more"]
    return f" {word} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def split_list(text: str, known: Iterable[str]) -> list[str]:
    """Split at commas, but not at those inside a known name such as "Portland, OR"."""
    whole = {fold(name).replace(", ", ",") for name in known if "," in name}
    parts = text.split(",")
    names, start = [], 0
    while start < len(parts):
        ends = range(len(parts), start + 1, -1) if whole else ()
        end = next((e for e in ends if ",".join(map(fold, parts[start:e])) in whole), start + 1)
        names.append(tidy(",".join(parts[start:end])))
        start = end
    return [name for name in names if name]
