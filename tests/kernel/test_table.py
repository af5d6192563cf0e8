"""The table is taken on trust, so every entry is held to the numerical search here."""

from dataclasses import replace

import pytest

from derivations.kernel import step
from derivations.kernel.checking import attempt_proof
from derivations.kernel.numeric.search import search
from derivations.kernel.rules.table import TABLE, identity

_COSTLY = {
    "Weber-Schafheitlin integral",
    "integral of J",
    "Laplace transform of J",
    "harmonic number",
}


@pytest.mark.parametrize("name", TABLE)
def test_entry_holds_and_can_be_used(name):
    entry = identity(name)
    # Far from order one, integrals of J and long sums take the full search a minute each.
    evidence = search(entry.statement, entry.domain, thorough=name not in _COSTLY)
    assert evidence.held >= 3 and evidence.witness is None, evidence.witness or evidence.reason
    assert not evidence.suspicious
    lookup = step("table", entry.statement.rhs, entry=name)
    attempt = attempt_proof(replace(entry, steps=(lookup,)))
    assert attempt.complete, attempt.reason
    assert f"table: {name}" in attempt.trusted
