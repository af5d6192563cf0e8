"""`fas-verify compare`."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from derivations.cli.numbers import parse_number
from derivations.cli.options import NUMBER, LinkOptions, json_option, link_options
from derivations.cli.sampling import SamplingOptions, sampling_options
from derivations.compare.comparison import Comparison
from derivations.compare.curves import limits
from derivations.compare.functions.loading import loaded, names_function
from derivations.compare.own_function import DEFAULT_RTOL, DEFAULT_TIME_LIMIT, compare_function
from derivations.compare.saved_curve import compare_curve
from derivations.report.comparison import comparison_json
from derivations.report.text import printable
from fas_numeric import METRICS

EXIT_STATUS = {"agrees": 0, "differs": 1, "undecided": 3}

_FOR_CURVES = ("column", "snr_column", "decimal", "snr_tolerance", "samples")
_FOR_FUNCTIONS = ("time_limit",)


@click.command(
    epilog=f"A file may have up to {limits.FILE_BYTES // 10**6} MB and {limits.POINTS:,} points."
)
@click.argument("target", metavar="FILE|path.py:function")
@click.option(
    "--metric",
    required=True,
    type=click.Choice(METRICS, case_sensitive=False),
    metavar="METRIC",
    help=f"What the curve or function is meant to be: {', '.join(METRICS)}.",
)
@link_options
@click.option("--at", type=NUMBER, help="The linear SNR at which cdf or pdf is taken.")
@click.option(
    "--rtol",
    type=NUMBER,
    help=f"Relative tolerance.  [default: a file's digits; {DEFAULT_RTOL:g} for a function]",
)
@click.option("--column", help="The column or variable with the values, by name or number.")
@click.option("--snr-column", help="The column or variable with the SNR, by name or number.")
@click.option(
    "--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark, if it is unclear."
)
@click.option("--snr-tolerance", type=NUMBER, help="Error in each SNR, in dB: for digitised plots.")
@click.option(
    "--samples",
    metavar="COUNT|NAME",
    help="Monte Carlo trials behind each value, or their column: allows binomial intervals.",
)
@click.option(
    "--time-limit",
    type=NUMBER,
    help=f"Seconds that a function may use in all.  [default: {DEFAULT_TIME_LIMIT:g}]",
)
@sampling_options
@click.option(
    "--plot",
    type=click.Path(path_type=Path, resolve_path=True),
    help="Draw both curves and the error in this .png, .pdf or .svg file.",
)
@json_option
def command(
    target: str,
    metric: str,
    options: LinkOptions,
    sampling: SamplingOptions,
    plot: Path | None,
    as_json: bool,
    **optional: Any,
) -> int:
    """Compare your saved curve or Python function with the reference, and diagnose a difference.

    A curve is a text table, .npy, .npz or .mat file, and needs --ports. A function is swept over
    the parameters it takes (snr_db, ports, aperture, ...); link options pin them.
    """
    given = {name: value for name, value in optional.items() if value is not None}
    if len(options.snr_db):
        given["snr_db"] = options.snr_db
    if plot:
        from derivations.report import comparison_plot  # Matplotlib is slow to import.

        comparison_plot.require_plottable(plot)
    if names_function(target):
        comparison = _function(target, metric, options, sampling, given)
    else:
        comparison = _curve(target, metric, options, sampling, given)
    if plot:
        comparison_plot.plot_comparison(comparison, plot)
    if as_json:
        click.echo(json.dumps(comparison_json(comparison), allow_nan=False))
    else:
        click.echo(printable(str(comparison)))
    return EXIT_STATUS[comparison.verdict]


def _curve(
    path: str, metric: str, options: LinkOptions, sampling: SamplingOptions, given: dict[str, Any]
) -> Comparison:
    _refuse(given, _FOR_FUNCTIONS, "functions, named as path.py:function")
    if len(options.ports) != 1:
        raise ValueError("a curve is compared for one number of ports; give one, as in --ports 4")
    if given.get("samples", "")[:1] in tuple("+-.0123456789"):
        given["samples"] = parse_number(given["samples"])
    if sampling.sampled:
        given["sampling"] = sampling.keywords
    return compare_curve(path, metric, ports=options.ports[0], **given, **options.parameters)


def _function(
    target: str, metric: str, options: LinkOptions, sampling: SamplingOptions, given: dict[str, Any]
) -> Comparison:
    _refuse(given, _FOR_CURVES, "saved curves")
    if sampling.sampled:
        raise ValueError("sampled channels are compared only with saved curves; save the values")
    source_of = click.get_current_context().get_parameter_source
    pinned = {
        name: value
        for name, value in options.parameters.items()
        if source_of(name) is not ParameterSource.DEFAULT
    }
    seconds = max(float(given.get("time_limit", 0)), DEFAULT_TIME_LIMIT)
    with _prints_to_stderr(), loaded(target, seconds=seconds) as function:
        comparison = compare_function(function, metric, ports=options.ports, **given, **pinned)
    return replace(comparison, subject=target)


def _refuse(given: dict[str, Any], names: tuple[str, ...], scope: str) -> None:
    for name in given.keys() & names:
        raise ValueError(f"--{name.replace('_', '-')} applies only to {scope}; leave it out")


@contextmanager
def _prints_to_stderr() -> Iterator[None]:
    """Keep what users' code prints, also from C or a child process, out of the report."""
    stdout = sys.stdout
    stdout.flush()
    descriptor = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        stdout.flush()
        os.dup2(descriptor, 1)
        os.close(descriptor)
