"""Design reverse-logistics and after-sales service networks.

result = xlrl.solve("plan.xlsx")
print(result.summary)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from xlrl.problems import InputError, Problem
from xlrl.version import VERSION

if TYPE_CHECKING:
    from xlrl.api import read, solve
    from xlrl.result import Result

__all__ = ["InputError", "Problem", "Result", "read", "solve"]
__version__ = VERSION

# Loaded on first use, so that `xlrl --help` needs neither pandas nor a solver.
_LAZY = {"read": "xlrl.api", "solve": "xlrl.api", "Result": "xlrl.result"}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'xlrl' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)
