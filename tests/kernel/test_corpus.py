"""Whole checks, from a claim file to its verdicts. The labels are model-labelled."""

import tomllib
from pathlib import Path

from derivations.kernel import Verdict, check_all, load

BENCHMARK = Path(__file__).parents[1] / "data" / "claims" / "benchmark.toml"


def test_the_benchmark_gets_its_verdicts():
    truth = {
        claim["id"]: claim["truth"]
        for claim in tomllib.loads(BENCHMARK.read_text("utf-8"))["claim"]
    }
    verdicts = {result.id: result.verdict for result in check_all(load(BENCHMARK), time_limit=300)}
    assert verdicts == {
        id: Verdict.PROVED if true else Verdict.REFUTED for id, true in truth.items()
    }
