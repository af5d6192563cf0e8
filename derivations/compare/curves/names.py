"""What the name of a column or variable says about its content."""

import re
from itertools import takewhile

_METRIC_WORDS = {
    "bler": {"bler", "per", "fer", "pe", "probability", "prob"},
    "cdf": {"cdf", "outage", "pout", "op", "probability", "prob"},
    "pdf": {"pdf", "density"},
    "capacity": {"capacity", "cap"},
    "rate": {"rate", "throughput"},
    "efficiency": {"efficiency", "ee"},
}
_ERROR_WORDS = {"errs", "errors"}
_TRIAL_WORDS = {"blocks", "frames", "packets", "trials", "samples", "runs"}
_BOOKKEEPING_WORDS = {
    *_ERROR_WORDS,
    *_TRIAL_WORDS,
    *("count", "converged", "index", "idx", "unnamed", "seed", "time", "seconds"),
}
# Whole names: N alone holds numbers of ports, but N=4 is a curve.
_PORT_NAMES = {"n", "ports", "n ports", "num ports", "number of ports"}
_PARAMETER_NAMES = _PORT_NAMES | {
    *("w", "aperture", "tau", "delay", "l tot", "total length", "d", "bits", "m", "rank"),
    *("eta", "epsilon", "min length", "scan power", "active power", "rows", "at"),
    *("digits", "format version", "standard error", "lower", "upper"),
}
_RELATIONS = {"at", "vs", "versus", "over", "for"}  # result_vs_snr is not an SNR
_SNR_WORDS = {"snr", "snrs", "snrdb", "sinr", "db", "gamma", "gammadb", "\u03b3"}


def words(name: str) -> list[str]:
    """The name's words and numbers, whatever its letter case and punctuation."""
    return re.findall(r"[^\W\d_]+|\d+(?:\.\d+)?", name.casefold())


def _own_words(name: str) -> list[str]:
    """The words of a struct's field, or of any other whole name."""
    return words(name.rsplit(".")[-1] if re.fullmatch(r"[\w{}.]+\.[^\W\d]\w*", name) else name)


def _metrics_named(name: str) -> set[str]:
    text = re.sub(r"error rate", "bler", " ".join(_own_words(name)))
    text = re.sub(r"(?<=\w )per(?= \w)", "", text)  # bits per channel use
    return {metric for metric, known in _METRIC_WORDS.items() if known & set(text.split())}


def is_snr(name: str) -> bool:
    own = list(takewhile(lambda word: word not in _RELATIONS, _own_words(name)))
    return not _metrics_named(name) and (bool(_SNR_WORDS & set(own)) or own[-1:] == ["x"])


def is_in_decibels(name: str) -> bool:
    return any(word.endswith("db") for word in _own_words(name))


def is_linear(name: str) -> bool:
    return not is_in_decibels(name) and bool({"lin", "linear"} & set(_own_words(name)))


def is_percent(name: str) -> bool:
    return bool(re.search(r"(?<!\d)(?<!\d )%|percent", name.casefold()))


def is_ports(name: str) -> bool:
    return " ".join(_own_words(name)) in _PORT_NAMES


def is_parameter(name: str) -> bool:
    return " ".join(_own_words(name)) in _PARAMETER_NAMES


def is_error_count(name: str) -> bool:
    return bool(_ERROR_WORDS & set(_own_words(name)))


def is_trial_count(name: str) -> bool:
    return bool(_TRIAL_WORDS & set(_own_words(name))) and not is_error_count(name)


def is_other_quantity(name: str, metric: str) -> bool:
    """Whether the name rules out that the column holds the metric."""
    if named := _metrics_named(name):
        return not named & set(metric.split("-"))
    return is_parameter(name) or bool(_BOOKKEEPING_WORDS & set(_own_words(name)))
