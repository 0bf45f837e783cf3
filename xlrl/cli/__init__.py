"""The xlrl command. It loads pandas and the solvers only once a command needs them."""

from xlrl.cli.commands import main

__all__ = ["main"]
