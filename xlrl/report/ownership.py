"""Which sheets are xlrl's to replace.

Each result sheet carries a name of its own scope whose value is the sheet's title. A planner's
sheet lacks it, whatever it is called. A result sheet that they copied or renamed no longer
matches it, and so has become theirs.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from xlrl.report.layout import Page

MARK = "xlrl_result"


def mark_for(title: str) -> str:
    return f'"{title}"'


def is_marked(title: str, formula: str | None) -> bool:
    return (formula or "").removeprefix("=") == mark_for(title)


def avoiding(pages: Sequence[Page], theirs: Iterable[str]) -> list[Page]:
    """The pages, renamed where a planner's sheet has their name."""
    taken = {title.casefold() for title in theirs}

    def free(name: str) -> str:
        tries = (name, f"{name} (xlrl)", *(f"{name} (xlrl {n})" for n in range(2, len(taken) + 3)))
        return next(title for title in tries if title.casefold() not in taken)

    return [replace(page, name=free(page.name)) for page in pages]


def emptied(title: str) -> Page:
    """What is left of a stale sheet that a formula still refers to."""
    return Page(title, [12], [])
