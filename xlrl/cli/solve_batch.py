"""What batch does."""

import contextlib
from collections.abc import Sequence
from pathlib import Path

from xlrl.basics.problems import InputError, error
from xlrl.basics.watch import interruptible
from xlrl.batch.finding import OVERVIEW, Entry, find_workbooks
from xlrl.batch.overview import first_problem, overview, status_of, tally
from xlrl.batch.running import Batch, Record
from xlrl.cli.terminal import Terminal
from xlrl.files.saving import check_writable, save_or_beside
from xlrl.system.workers import open_pool
from xlrl.tasks.solve_workbook import Options


def batch(
    terminal: Terminal,
    paths: Sequence[str],
    folder: Path,
    options: Options,
    jobs: int | None,
    scheduler: str | None,
    force: bool,
) -> int:
    entries = find_workbooks(paths)
    work = Batch(entries, folder, options, force)

    def report(entry: Entry, record: Record) -> None:
        remark = (
            "unchanged, skipped"
            if record.answer.get("skipped")
            else first_problem(record)
            if record.exit_status or record.elsewhere
            else ""
        )
        terminal.note(
            f"[{len(work.records)}/{len(entries)}] {entry.name}: {status_of(record)}"
            + (f" ({remark})" if remark else "")
        )

    with contextlib.closing(open_pool(jobs, scheduler)) as pool, interruptible() as interrupted:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as fault:
            raise InputError(
                [error(f"The folder {folder} cannot be made ({fault.strerror}): choose another.")]
            ) from None
        check_writable(folder / OVERVIEW)
        work.run(pool, interrupted, report)
    written, remarks = save_or_beside(folder / OVERVIEW, overview(work.records))
    terminal.problems(remarks)
    terminal.say(f"{tally(work.records)}.\nWrote {written}")
    terminal.data(
        [
            {
                "file": str(entry.source),
                **record.answer,
                **(
                    {}
                    if record.exit_status
                    else {"output": record.elsewhere or str(folder / entry.output)}
                ),
            }
            for entry, record in work.records.items()
        ]
    )
    # The lowest status is the gravest: a failure, then bad input, then no plan.
    return min(
        (record.exit_status for record in work.records.values() if record.exit_status), default=0
    )
