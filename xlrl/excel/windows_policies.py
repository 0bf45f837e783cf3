"""Settings in Windows' registry that would stop the add-in. They are only ever read."""

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import PureWindowsPath

from xlrl.excel.finding import Finding

# Defender's rule "Block all Office applications from creating child processes".
_RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_BLOCK_OR_WARN = ("1", "6")
_GUARDS = [
    rf"HKEY_LOCAL_MACHINE\SOFTWARE\{owner}\Windows Defender\Windows Defender Exploit Guard\ASR"
    for owner in (r"Policies\Microsoft", "Microsoft")
]
_INTUNE = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
_OFFICES = [
    rf"HKEY_CURRENT_USER\Software\{owner}\Office\16.0"
    for owner in (r"Policies\Microsoft", "Microsoft")
]
_TRUST_CENTER = "under File › Options › Trust Center, or ask your IT department to."
_SWITCHES = (
    ("Common", "VBAOff", "VBA is switched off in Office", "Ask your IT department to allow it."),
    (
        r"Excel\Security",
        "DisableAllAddins",
        "Excel loads no add-ins",
        f"Untick Disable all Application Add-ins {_TRUST_CENTER}",
    ),
    (
        r"Excel\Security",
        "RequireAddinSig",
        "Excel loads only signed add-ins, and xlrl is unsigned",
        f"Untick Require Application Add-ins to be signed {_TRUST_CENTER}",
    ),
    (
        r"Excel\Security\Trusted Locations",
        "AllLocationsDisabled",
        "Excel does not trust its own start-up folder",
        f"Untick Disable all Trusted Locations {_TRUST_CENTER}",
    ),
)


def obstacles() -> list[Finding]:
    return [*_defender(), *_office()]


def values_of(key: str) -> dict[str, object]:
    """By their names in lower case. Empty if the key is absent or not ours to read."""
    found: dict[str, object] = {}
    if sys.platform == "win32":
        import winreg

        root, _, path = key.partition("\\")
        access = winreg.KEY_READ | winreg.KEY_WOW64_64KEY
        with (
            contextlib.suppress(OSError),
            winreg.OpenKey(getattr(winreg, root), path, 0, access) as opened,
        ):
            for index in range(winreg.QueryInfoKey(opened)[1]):
                name, value, _ = winreg.EnumValue(opened, index)
                found[name.lower()] = value
    return found


def _defender() -> Iterator[Finding]:
    managed = values_of(_INTUNE)
    rules = dict(r.partition("=")[::2] for r in str(managed.get("asrrules")).lower().split("|"))
    modes = [rules.get(_RULE), *(values_of(rf"{key}\Rules").get(_RULE) for key in _GUARDS)]
    exempt = [
        *str(managed.get("asronlyexclusions", "")).split("|"),
        *(path for key in _GUARDS for path in values_of(rf"{key}\ASROnlyExclusions")),
    ]
    python = PureWindowsPath(sys.executable).with_name("pythonw.exe")
    blocked = str(next((mode for mode in modes if mode is not None), "")) in _BLOCK_OR_WARN
    if blocked and not any(_covers(path, python) for path in exempt if path):
        yield Finding(
            "Defender",
            "a rule forbids Office to start other programs, so the buttons cannot start Python",
            f"Ask your IT department to exempt {python} from the attack surface reduction rule "
            f"{_RULE}. Until then, xlrl solve works on saved files.",
        )


def _covers(exemption: str, program: PureWindowsPath) -> bool:
    pattern = os.path.expandvars(exemption)
    return any(path.match(pattern) for path in (program, *program.parents))


def _office() -> Iterator[Finding]:
    for key, name, state, remedy in _SWITCHES:
        # A policy wins over the user's own choice.
        choices = (values_of(rf"{office}\{key}").get(name.lower()) for office in _OFFICES)
        if next((choice for choice in choices if choice is not None), 0) == 1:
            yield Finding("Excel", state, remedy)
    disabled = values_of(rf"{_OFFICES[1]}\Excel\Resiliency\DisabledItems").values()
    ours = "xlrl.xlam".encode("utf-16-le")
    if any(isinstance(item, bytes) and ours in item.lower() for item in disabled):
        yield Finding(
            "Excel",
            "has disabled the add-in after a crash",
            "Enable it under File › Options › Add-ins › Manage: Disabled Items.",
        )
