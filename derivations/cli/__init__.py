"""The `fas-verify` command."""

from derivations.cli.entry import main

__all__ = ["main"]
