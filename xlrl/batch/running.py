"""Running a batch, and picking it up again after an interruption."""

import contextlib
import hashlib
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path

from xlrl.basics.json_answers import EXIT_STATUS, FAILED, Answer, answer
from xlrl.basics.problems import InputError, error
from xlrl.basics.version import VERSION
from xlrl.batch.finding import Entry
from xlrl.files.saving import check_writable, save_or_beside
from xlrl.files.source import read_bytes
from xlrl.system.workers import Job, Pool, as_finished
from xlrl.tasks.solve_workbook import Options, Solved, solve_bytes

_JOURNAL = ".xlrl-batch.jsonl"


@dataclass(frozen=True)
class Record:
    """What became of one workbook. `digest` stands for its bytes and the options. `elsewhere` is
    the file with its results, if the usual one could not be written."""

    name: str
    digest: str
    exit_status: int
    answer: Answer
    elsewhere: str | None = None


class Batch:
    def __init__(
        self, entries: Sequence[Entry], folder: Path, options: Options, force: bool
    ) -> None:
        self.entries, self.folder, self.options = entries, folder, options
        self.records: dict[Entry, Record] = {}
        self._earlier = {} if force else _read_journal(folder / _JOURNAL)

    def run(
        self, pool: Pool, cancelled: Callable[[], bool], report: Callable[[Entry, Record], None]
    ) -> None:
        """Fills `records`, one for each entry, whatever happens to it."""
        sent: list[tuple[Entry, str]] = []

        def finish(entry: Entry, record: Record) -> None:
            self.records[entry] = record
            report(entry, record)

        def jobs() -> Iterator[Job[Solved]]:
            for entry in self.entries:
                try:
                    data = read_bytes(entry.source)
                except InputError as fault:
                    finish(entry, _failure(entry, answer("invalid", fault.problems)))
                    continue
                digest = hashlib.sha256(repr((VERSION, self.options)).encode() + data).hexdigest()
                if kept := self._still_good(entry, digest):
                    finish(entry, kept)
                elif refused := self._unwritable(entry):
                    finish(entry, refused)
                else:
                    sent.append((entry, digest))
                    yield partial(solve_bytes, entry.source.name, data, self.options)

        for number, future in as_finished(pool, jobs(), cancelled):
            entry, digest = sent[number]
            if future.cancelled() or future.exception():
                lost = error(
                    "The process that was solving this workbook died. "
                    "It may have run out of memory."
                )
                finish(entry, _failure(entry, answer("invalid", [lost]), FAILED))
            else:
                finish(entry, self._kept(entry, digest, future.result()))
        unfinished = answer("stopped", [error("The batch was interrupted. Run it again to go on.")])
        self.records = {
            entry: self.records.get(entry) or _failure(entry, unfinished) for entry in self.entries
        }

    def _still_good(self, entry: Entry, digest: str) -> Record | None:
        record = self._earlier.get(entry.name.as_posix())
        if record is None or record.digest != digest:
            return None
        if record.exit_status == 0 and not (self.folder / entry.output).exists():
            return None
        return Record(record.name, digest, record.exit_status, record.answer | {"skipped": True})

    def _unwritable(self, entry: Entry) -> Record | None:
        target = self.folder / entry.output
        with contextlib.suppress(OSError):  # the check says it in the planner's words
            target.parent.mkdir(parents=True, exist_ok=True)
        try:
            check_writable(target)
        except InputError as fault:
            return _failure(entry, answer("invalid", fault.problems), FAILED)
        return None

    def _kept(self, entry: Entry, digest: str, solved: Solved) -> Record:
        """Save the workbook first and note it second, so that a note is never ahead of its file."""
        record = Record(entry.name.as_posix(), digest, solved.exit_status, solved.answer)
        try:
            if solved.workbook:
                path, remarks = save_or_beside(self.folder / entry.output, solved.workbook)
                if remarks:  # and no note, so that the next run tries again
                    solved.answer["problems"][:0] = map(asdict, remarks)
                    return replace(record, elsewhere=str(path.absolute()))
        except InputError as fault:
            return _failure(entry, answer("invalid", fault.problems), FAILED)
        # A crash or a lack of time may go otherwise on another run.
        if solved.exit_status != FAILED and solved.answer["status"] != "stopped":
            with (
                contextlib.suppress(OSError),
                (self.folder / _JOURNAL).open("a", encoding="utf-8") as journal,
            ):
                journal.write(f"\n{json.dumps(asdict(record))}")
        return record


def _failure(entry: Entry, found: Answer, exit_status: int | None = None) -> Record:
    return Record(entry.name.as_posix(), "", exit_status or EXIT_STATUS[found["status"]], found)


def _read_journal(path: Path) -> dict[str, Record]:
    records = {}
    for line in (
        path.read_text(encoding="utf-8", errors="replace").splitlines() if path.is_file() else ()
    ):
        with contextlib.suppress(ValueError, TypeError):  # a line that an interruption cut short
            record = Record(**json.loads(line))
            records[record.name] = record
    return records
