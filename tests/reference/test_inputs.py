import pickle
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from derivations import reference
from derivations.reference import Link, evaluate


@pytest.mark.parametrize("tenth", [0.1, "0.1", Decimal("0.1"), Fraction(1, 10), np.float64(0.1)])
def test_numbers_are_held_exactly(tenth):
    assert Link(np.int64(2), delay=tenth).length == Fraction(4998, 10)


def test_a_link_is_a_plain_value():
    link = Link(2, correlation=[[1, 0.5j], [-0.5j, 1]])
    assert pickle.loads(pickle.dumps(link)) == link
    assert len({link, replace(link, delay=2), replace(link, delay=3)}) == 2


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"ports": 0}, "ports"),
        ({"ports": 2.5}, "ports"),
        ({"ports": True}, "ports"),
        ({"aperture": float("nan")}, "finite"),
        ({"aperture": "five"}, "decimal"),
        ({"aperture": -1}, "aperture"),
        ({"eta": "1.00000000000000000001"}, "not 1.00000000000000000001"),
        ({"bits": "1e999999999"}, "exponent"),
        ({"delay": -1}, "delay"),
        ({"eta": 0}, "eta"),
        ({"eta": "1.000000000000000000001"}, "eta"),
        ({"epsilon": 1}, "epsilon"),
        ({"rows": 3}, "multiple"),
        ({"correlation": "jake"}, "jakes"),
        ({"correlation": np.eye(3)}, "3 ports"),
        ({"correlation": np.eye(2), "rows": 2}, "layout"),
        ({"correlation": [[1, 0], [0]]}, "square"),
        ({"correlation": [[1, 0.5], [0.4, 1]]}, "Hermitian"),
        ({"correlation": [[1, 0.5j], [0.5j, 1]]}, "Hermitian"),
        ({"correlation": [[1, 2], [2, 1]]}, "semidefinite"),
        ({"correlation": [[0, 0], [0, 0]]}, "positive"),
        ({"correlation": [[1, np.nan], [np.nan, 1]]}, "finite"),
    ],
)
def test_bad_links(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        Link(**{"ports": 2, **keywords})


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: evaluate("blre", Link(2), 0), "try bler"),
        (lambda: evaluate("bler", Link(2)), "snr_db"),
        (lambda: evaluate("bler", Link(2), [0, 1]), "one real number"),
        (lambda: evaluate("bler", Link(2), 1e6), "within"),
        (lambda: evaluate("bler", Link(2), 0, at=1), "takes no at"),
        (lambda: evaluate("bler", Link(2), 0, digits=0), "digits"),
        (lambda: evaluate("bler", Link(250), 0), r"L\(N\)"),
        (lambda: evaluate("cdf", Link(2), 0), "give at"),
        (lambda: evaluate("cdf", Link(2), 0, at=-1), "negative"),
        (lambda: evaluate("tau-rate", Link(2, epsilon=0.5)), "epsilon"),
        (lambda: reference.evaluate_formula("bler-sum", Link(30, aperture=20), 0), "product form"),
        (lambda: reference.log_evaluate("rate", Link(2), 0), "rate"),
        (lambda: reference.log_evaluate("cdf", Link(2), 0, at=0), "no logarithm"),
        (lambda: reference.snr_for_bler(Link(2), 1), "target"),
        (lambda: reference.snr_for_bler(Link(1, bits=1), "0.999"), "no SNR"),
        (lambda: reference.spectrum(Link(2), count=3), "count"),
    ],
)
def test_bad_requests(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_short_block_warns():
    with pytest.warns(reference.ShortBlockWarning):
        evaluate("bler", Link(2, delay=220), 10)


def test_a_metric_that_ignores_the_delay_accepts_any():
    assert evaluate("capacity", Link(2, delay=900), 10) == evaluate("capacity", Link(2), 10)
