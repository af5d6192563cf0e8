"""Count verdicts against `truth` labels: `python -m benchmarks.verdicts FILE...`."""

import time
import tomllib
from collections import Counter
from pathlib import Path

import click

from benchmarks.__main__ import hardware
from derivations.kernel import Verdict, check_all, load


@click.command()
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
def main(files: tuple[Path, ...]) -> None:
    """Check the labelled claims of the files, and print the tally in Markdown."""
    claims, labels = [], []
    for path in files:
        entries = tomllib.loads(path.read_text(encoding="utf-8"))["claim"]
        for entry, claim in zip(entries, load(path), strict=True):
            if "truth" in entry:
                claims.append(claim)
                labels.append(entry["truth"])
    start = time.perf_counter()
    results = check_all(claims)
    seconds = time.perf_counter() - start
    tally = Counter((label, result.verdict) for label, result in zip(labels, results, strict=True))
    click.echo(f"| claims | {' | '.join(Verdict)} |\n|---|{'---|' * len(Verdict)}")
    for label in (True, False):
        counts = " | ".join(str(tally[label, verdict]) for verdict in Verdict)
        click.echo(f"| {labels.count(label)} {str(label).lower()} | {counts} |")
    click.echo(f"\n{seconds / len(claims):.1f} s a claim by the clock. {hardware()}")


if __name__ == "__main__":
    main()
