"""What the spellings of one place name have in common.

The saved index holds these keys, so a change here needs a new LAYOUT in index.py.
"""

import re
import string
import unicodedata
from collections.abc import Iterator

# Accents and apostrophes go. The letters have no plain form in Unicode's decomposition.
_PLAIN = str.maketrans(
    {chr(code): "" for code in (*range(0x300, 0x370), *map(ord, "'’‘ʻʼ`\u00ad"))}
    | dict(zip("łøđðıħə", "loddiha", strict=True))
    | {"æ": "ae", "œ": "oe", "þ": "th"}
)
_WRITTEN_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_SHORT = {"saint": "st", "sainte": "st", "ste": "st", "sankt": "st", "sint": "st"}
_SHORT |= {"fort": "ft", "mount": "mt", "the": "", "and": ""}
_WORD = re.compile(r"[^\W_]+")
# What tells namesakes apart, and is left out in speech: Halle (Saale), Newcastle upon Tyne.
_EPITHET = re.compile(r" ?[(/]|[ -](?:am|an der|im|in|ob der|bei|upon|on|sur|nad|aan|de la)[ -]")


def key(name: str) -> str:
    """The name without case, accents, spaces or punctuation, and with Saint as St."""
    text = name.lower()
    if not text.isascii() or "'" in text:
        text = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN)
    if text.isalnum():
        return _SHORT.get(text) or text
    return "".join([_SHORT.get(word, word) for word in _WORD.findall(text)])


def everyday_forms(name: str) -> tuple[str, str]:
    """The name as typed without the letters ä, ö and ü, and the name without its epithet."""
    return name.lower().translate(_WRITTEN_OUT), _EPITHET.split(name, maxsplit=1)[0]


def slips(word: str) -> Iterator[str]:
    """The keys that are one slip of the finger away."""
    for cut in range(len(word) + 1):
        head, tail = word[:cut], word[cut:]
        yield head + tail[1:]
        yield head + tail[1:2] + tail[:1] + tail[2:]
        for letter in string.ascii_lowercase:
            yield head + letter + tail
            yield head + letter + tail[1:]
