"""Print the speed table in Markdown: `python -m benchmarks [NAME ...]`."""

import importlib
import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

import click
from threadpoolctl import threadpool_limits

from benchmarks.timing import Row

NAMES = sorted(p.stem.removeprefix("bench_") for p in Path(__file__).parent.glob("bench_*.py"))
LIBRARIES = ("numpy", "scipy", "mpmath", "python-flint", "sympy")


def hardware() -> str:
    """The processor and the versions that the figures depend on."""
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", cpuinfo.read_text()) if cpuinfo.exists() else None
    processor = model[1] if model else platform.processor() or platform.machine()
    libraries = ", ".join(f"{name} {version(name)}" for name in LIBRARIES)
    return (
        f"{processor}, {os.cpu_count()} cores, {platform.system()}, one BLAS thread; "
        f"Python {platform.python_version()}, {libraries}."
    )


def figure(number: float) -> str:
    return f"{float(f'{number:.3g}'):,.10g}"


def quantity(amount: float, unit: str) -> str:
    if unit == "s":
        for scale, name in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")):
            if amount >= scale:
                return f"{figure(amount / scale)} {name}"
    return f"{figure(amount)} {unit}"


def markdown(row: Row) -> str:
    cells = (
        row.job,
        quantity(row.measured, row.unit),
        row.baseline,
        quantity(row.baseline_measured, row.unit),
        f"{figure(row.ratio)}x {'the baseline' if row.at_most else 'faster'}",
        f"{'at most' if row.at_most else 'at least'} {figure(row.goal)}x",
        "yes" if row.met else "**no**",
    )
    return f"| {' | '.join(cells)} |"


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(NAMES))
def main(names: tuple[str, ...]) -> None:
    """Run the named benchmarks, or all of them."""
    click.echo("| job | measured | baseline | baseline measured | ratio | goal | met |")
    click.echo("|---|---|---|---|---|---|---|")
    for name in names or NAMES:
        benchmark = importlib.import_module(f"benchmarks.bench_{name}")
        with threadpool_limits(1):
            for row in benchmark.run():
                click.echo(markdown(row))
    click.echo(f"\n{hardware()}")


if __name__ == "__main__":
    main()
