"""The manual's coverage table: `python -m derivations.report.coverage > docs/coverage.md`."""

from derivations.kernel.verdict import Verdict
from derivations.paper import DERIVATIONS
from derivations.paper.coverage import COVERAGE, Entry

_INTRODUCTION = """\
# Coverage

Each theorem, proposition, corollary, remark and labelled equation of the paper, by its LaTeX label.
`fas-verify show ID` prints a derivation, and `fas-verify check` fails if any verdict here changes.
A refuted statement is explained in [errata](errata.md). An approximation gets a
[measured error](approximations.md) in place of a verdict.

This page is generated from the registry:
`python -m derivations.report.coverage > docs/coverage.md`.

| label | kind | statement | verdict |
|---|---|---|---|
"""


def coverage_markdown() -> str:
    return _INTRODUCTION + "".join(map(_row, COVERAGE))


def _row(entry: Entry) -> str:
    verdicts = [
        f"{f'**{Verdict.REFUTED}**' if DERIVATIONS[id].erratum else Verdict.PROVED}: `{id}`"
        for id in entry.derivations
    ] + [f"measured: `{id}`" for id in entry.approximations]
    title = entry.title.replace("|", r"\|")
    return (
        f"| `{entry.label}` | {entry.kind} | {title} | {'<br>'.join(verdicts) or 'definition'} |\n"
    )


if __name__ == "__main__":
    print(coverage_markdown(), end="")
