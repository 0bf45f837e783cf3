"""Design reverse-logistics and after-sales service networks.

result = xlrl.solve("plan.xlsx")
print(result.summary)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from xlrl.basics.problems import InputError, Problem
from xlrl.basics.version import VERSION

if TYPE_CHECKING:
    from xlrl.api.functions import read, solve
    from xlrl.api.result import Result

__all__ = ["InputError", "Problem", "Result", "read", "solve"]
__version__ = VERSION

# Loaded on first use, so that `xlrl --help` needs neither pandas nor a solver.
_LAZY = {"read": "xlrl.api.functions", "solve": "xlrl.api.functions", "Result": "xlrl.api.result"}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'xlrl' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)
