"""What can go wrong between Python and Excel, as a sentence with the cause and the remedy."""

from collections.abc import Iterator

from xlrl.system.folders import log_failure

# Windows: call rejected, retry later, a cell is being edited. macOS: the event timed out.
_BUSY = {-2147418111, -2147417846, -2146777998, -1712}
# Windows: disconnected, server unavailable, call failed, not connected. macOS: not running, gone.
_GONE = {-2147417848, -2147023174, -2147023170, -2147220995, -600, -609}
_NOT_REGISTERED = {-2147221005, -2147221164}
_NOT_PERMITTED = {-1743}

CLOSED = "Excel or the workbook was closed. Open it, and try again."
_CAUSES = (
    (_GONE, CLOSED),
    (_NOT_REGISTERED, "Desktop Excel is not installed for this user. xlrl solve needs no Excel."),
    (
        _NOT_PERMITTED,
        "macOS does not let Python control Excel. "
        "Allow it under System Settings › Privacy & Security › Automation, and try again.",
    ),
)


class Mishap(Exception):
    """A failure whose words are already the planner's."""


def is_busy(fault: BaseException) -> bool:
    # pywin32 takes a rejected call for a missing property, and xlwings guesses that it was that.
    return bool(_codes(fault) & _BUSY) or any(
        type(link).__name__ == "ExcelBusyError"
        or (isinstance(link, AttributeError) and "can not be set" in str(link))
        for link in _chain(fault)
    )


def known_cause(fault: BaseException) -> str | None:
    if isinstance(fault, Mishap):
        return str(fault)
    if is_busy(fault):
        return (
            "Excel stayed busy and took no calls. "
            "Finish editing the cell or close the dialog, and try again."
        )
    return next((words for codes, words in _CAUSES if codes & _codes(fault)), None)


def explain(fault: BaseException) -> str:
    """The traceback goes to the log either way."""
    unexpected = log_failure(fault)
    return known_cause(fault) or unexpected


def excels_words(fault: BaseException) -> str:
    details = getattr(fault, "excepinfo", None) or (None,) * 3
    return " ".join(str(details[2] or getattr(fault, "errormessage", None) or fault).split())


def _chain(fault: BaseException | None) -> Iterator[BaseException]:
    """xlwings turns some of Excel's errors into a KeyError."""
    while fault is not None:
        yield fault
        wraps = isinstance(fault, KeyError | AttributeError)
        fault = fault.__context__ if wraps else None


def _codes(fault: BaseException) -> set[object]:
    return {
        code
        for link in _chain(fault)
        for code in (
            *(getattr(link, name, None) for name in ("hresult", "errornumber", "winerror")),
            *(getattr(link, "excepinfo", None) or ())[5:],
        )
    }
