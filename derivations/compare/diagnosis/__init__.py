"""Name the usual mistake, if there is one, that reproduces a user's numbers."""

from derivations.compare.diagnosis.search import diagnose

__all__ = ["diagnose"]
