"""Whole checks, from a claim file to its verdicts. The labels are model-labelled."""

import tomllib
from pathlib import Path

import pytest

from derivations.kernel import Verdict, check_all, load
from derivations.kernel.checking import attempt_proof

DATA = Path(__file__).parents[1] / "data" / "claims"
BENCHMARK = DATA / "benchmark.toml"
_TEXTBOOK = {claim.id: claim for claim in load(DATA / "textbook.toml")}
_BEYOND_THE_SEARCH = {"textbook-67", "textbook-78"}


def test_the_benchmark_gets_its_verdicts():
    truth = {
        claim["id"]: claim["truth"]
        for claim in tomllib.loads(BENCHMARK.read_text("utf-8"))["claim"]
    }
    verdicts = {result.id: result.verdict for result in check_all(load(BENCHMARK), time_limit=300)}
    assert verdicts == {
        id: Verdict.PROVED if true else Verdict.REFUTED for id, true in truth.items()
    }


@pytest.mark.parametrize("id", [id for id in _TEXTBOOK if id not in _BEYOND_THE_SEARCH])
def test_the_search_finds_a_proof(id):
    attempt = attempt_proof(_TEXTBOOK[id])
    assert attempt.complete, attempt.reason
