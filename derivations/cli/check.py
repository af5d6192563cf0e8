"""`fas-verify check`."""

import json
from pathlib import Path
from typing import Any

import click
from rich.console import Console

from derivations.cli.claims import (
    files_argument,
    find_claims,
    run_claims,
    run_claims_beside,
    time_limit_option,
)
from derivations.cli.options import json_option
from derivations.compare.accuracy import quick_accuracy
from derivations.report.accuracy import accuracy_json, print_accuracy
from derivations.report.results import FAILED, exit_status, outcome_json
from derivations.report.terminal import print_outcomes


@click.command()
@files_argument
@click.option("--only", metavar="ID", multiple=True, help="Check just this claim; may be repeated.")
@time_limit_option
@json_option
def command(
    files: tuple[Path, ...], only: tuple[str, ...], time_limit: float | None, as_json: bool
) -> int:
    """Check the claims in each FILE (.toml or .py).

    With no FILE, check the paper's derivations, then float64 against the reference.

    Exits with 0 if all is well, 1 if something is refuted or a recorded verdict has changed, 2 for
    bad input, and 3 if nothing is refuted but something is undecided.
    """
    claims = find_claims(files, only)
    if files or only:
        outcomes, accuracy = run_claims(claims, time_limit), None
    else:
        outcomes, accuracy = run_claims_beside(quick_accuracy, claims, time_limit)
    if as_json:
        document: dict[str, Any] = {"results": [outcome_json(outcome) for outcome in outcomes]}
        if accuracy:
            document["accuracy"] = accuracy_json(accuracy)
        click.echo(json.dumps(document, indent=2, allow_nan=False))
    else:
        console = Console()
        print_outcomes(outcomes, console)
        if accuracy:
            console.print()
            print_accuracy(accuracy, console)
    return FAILED if accuracy and not accuracy.passed else exit_status(outcomes)
