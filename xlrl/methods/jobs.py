"""A method's independent solves: in this process, on this machine's cores, or on a cluster."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Generic, TypeVar

from xlrl.basics.watch import Watch
from xlrl.models.model import Model
from xlrl.system.workers import Pool, as_finished

Done = TypeVar("Done")
Built = TypeVar("Built")

# Starting other processes takes about a second, so less work than this is quicker in place.
_WORTH_SPREADING = 3.0
# A job that is sent away gets this long beyond its time to come back.
_TRAVEL_SECONDS = 1.5


class Shared(Generic[Built]):
    """Made from a model once, for all the jobs in this process. It travels as a recipe."""

    def __init__(self, model: Model, build: Callable[[Model, Watch], Built]) -> None:
        self._recipe, self._build = model.recipe, build
        self._model: Model | None = model
        self._built: Built | None = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_model": None, "_built": None}

    def get(self, watch: Watch) -> Built:
        if self._built is not None:
            return self._built
        built = self._build(self._model or self._recipe.model(), watch)
        # What was built in a hurry is sound, but not worth keeping.
        self._built = None if watch.expired() else built
        return built


def run_jobs(
    jobs: Sequence[tuple[str, Callable[[Watch], Done]]],
    pool: Pool | None,
    watch: Watch,
    seconds_each: float,
) -> list[Done | None]:
    """Each job has a name for the progress line. One that there was no time for gives None."""
    results: list[Done | None] = [None] * len(jobs)
    if pool and pool.starts_processes:
        worthwhile = len(jobs) > 1 and seconds_each * len(jobs) > _WORTH_SPREADING
        pool = pool if worthwhile and pool.width > 1 else None
    width = pool.width if pool else 1

    def begin(index: int) -> Watch:
        # Twice an even share: one hard job neither starves the rest nor is cut short early.
        share = min(2 * width / (len(jobs) - index + width), 1.0)
        return watch.during(f"{jobs[index][0]} ({index + 1} of {len(jobs)})").part(share)

    turns = (index for index in range(len(jobs)) if not watch.expired())
    if pool is None:
        for index in turns:
            results[index] = jobs[index][1](begin(index))
        return results
    sent = (partial(_timed, jobs[index][1], begin(index).remaining()) for index in turns)
    late = replace(watch, deadline=watch.deadline + _TRAVEL_SECONDS)
    for index, future in as_finished(pool, sent, late.expired):
        results[index] = future.result()
    return results


def _timed(job: Callable[[Watch], Done], seconds: float) -> Done:
    return job(Watch().within(seconds))
