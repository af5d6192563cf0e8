"""`fas-verify report`."""

from pathlib import Path

import click

from derivations.cli.claims import (
    files_argument,
    find_claims,
    run_claims,
    run_with_accuracy,
    time_limit_option,
)
from derivations.report.html import require_destination, write_report
from derivations.report.results import exit_status, tally
from derivations.report.text import one_line


@click.command()
@files_argument
@click.option("--out", required=True, type=Path, metavar="DIR", help="The folder for index.html.")
@time_limit_option
def command(files: tuple[Path, ...], out: Path, time_limit: float | None) -> int:
    """Write one HTML page on the paper, or on the claims in each FILE (.toml or .py).

    The exit status is that of `check`; the page is written whatever the verdicts are.
    """
    require_destination(out)
    claims = find_claims(files)
    if files:
        outcomes, accuracy, paper = run_claims(claims, time_limit), None, None
    else:
        from derivations.report.html.paper import paper_sections  # loads matplotlib

        outcomes, accuracy = run_with_accuracy(claims, time_limit)
        paper = paper_sections(accuracy)
    page = write_report(out, outcomes, paper)
    click.echo(f"{tally(outcomes)}\nWrote {one_line(str(page))}")
    return exit_status(outcomes, accuracy)
