"""`fas-verify check`."""

import json
from pathlib import Path

import click
from rich.console import Console

from derivations.cli.claims import (
    files_argument,
    find_claims,
    run_claims,
    run_with_accuracy,
    time_limit_option,
)
from derivations.cli.options import json_option
from derivations.report.results import check_json, exit_status
from derivations.report.terminal import print_check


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
        outcomes, accuracy = run_with_accuracy(claims, time_limit)
    if as_json:
        click.echo(json.dumps(check_json(outcomes, accuracy), indent=2, allow_nan=False))
    else:
        print_check(outcomes, accuracy, Console())
    return exit_status(outcomes, accuracy)
