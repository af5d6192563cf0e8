"""Check a derivation both ways, symbolically and numerically, and have the two weighed."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from sympy.polys.polyerrors import BasePolynomialError

from derivations.kernel.chains import ChainChecker
from derivations.kernel.derivation import Derivation
from derivations.kernel.evidence import Evidence
from derivations.kernel.loading import require_points
from derivations.kernel.numeric.search import search
from derivations.kernel.proving import plans
from derivations.kernel.symbolic.ledger import Unproved
from derivations.kernel.verdict import Attempt, Result, Verdict, judge

_UNFINISHED = Attempt(reason="the search for a proof did not finish")


def check(derivation: Derivation) -> Result:
    """The verdict on one derivation, found in this process and without a time limit."""
    result = deque(verify(derivation), maxlen=1).pop()
    if result.verdict is Verdict.UNDECIDED and not result.evidence.held:
        require_points(derivation)
    return result


def verify(derivation: Derivation) -> Iterator[Result]:
    """Yield the verdict so far before each search that may run long, then the final one."""
    return _with_steps(derivation) if derivation.steps else _without_steps(derivation)


def attempt_proof(derivation: Derivation) -> Attempt:
    """The symbolic half of a check."""
    try:
        return ChainChecker(plans, _trusted_by_lemma).attempt(derivation)
    except (
        ArithmeticError,
        ValueError,
        TypeError,
        NotImplementedError,
        RecursionError,
        BasePolynomialError,
    ) as error:
        # SymPy gives up in many ways; none of them is a proof, and none says the claim is false.
        return Attempt(reason=f"SymPy could not go on: {type(error).__name__}: {error}")


def _without_steps(derivation: Derivation) -> Iterator[Result]:
    evidence = search(derivation.statement, derivation.domain)
    yield judge(derivation, _UNFINISHED, evidence)
    if evidence.witness is None:
        yield judge(derivation, attempt_proof(derivation), evidence)


def _with_steps(derivation: Derivation) -> Iterator[Result]:
    if any(step.rule == "auto" for step in derivation.steps):
        # A false link would send the search for a proof on a long, vain errand.
        provisional = judge(derivation, *_examine_links(derivation, _UNFINISHED))
        yield provisional
        if provisional.witness is None:
            yield judge(derivation, attempt_proof(derivation), provisional.evidence)
        return
    attempt = attempt_proof(derivation)
    if attempt.complete:
        evidence = search(derivation.statement, derivation.domain, thorough=False)
        if evidence.held or evidence.witness:
            yield judge(derivation, attempt, evidence)
            return
    yield judge(derivation, *_examine_links(derivation, attempt))


def _examine_links(derivation: Derivation, attempt: Attempt) -> tuple[Attempt, Evidence]:
    """Try each step that has not passed, then the claim: the first failure is the one to name."""
    doubt: Evidence | None = None
    for number, link in enumerate(derivation.links, 1):
        if number <= len(attempt.steps):
            continue
        evidence = search(link, derivation.domain)
        if evidence.witness is not None:
            return replace(attempt, failed_step=number), evidence
        if doubt is None and not evidence.supports:
            doubt = replace(evidence, reason=f"step {number}: {evidence.reason}")
    evidence = search(derivation.statement, derivation.domain)
    if evidence.witness is not None:
        return attempt, evidence
    return attempt, evidence if doubt is None else replace(
        evidence,
        supports=False,
        reason=doubt.reason,
        suspicious=evidence.suspicious or doubt.suspicious,
    )


@lru_cache(maxsize=1024)
def _trusted_by_lemma(lemma: Derivation) -> tuple[str, ...]:
    result = check(lemma)
    if result.verdict is not Verdict.PROVED:
        raise Unproved(f"it rests on {lemma.id}, which is {result.verdict}")
    return result.trusted
