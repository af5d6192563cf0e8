"""The functions that can be evaluated, by their SymPy names, with their poles and costs."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import acb, arb, ctx, fmpq, fmpz

from derivations.kernel.numeric import elementary
from derivations.kernel.numeric.balls import (
    HALF,
    NAN,
    ONE,
    ZERO,
    Value,
    ball,
    is_integer,
    log2_size,
    real,
    tidy,
    widen,
)
from derivations.kernel.numeric.elementary import power
from derivations.kernel.numeric.outcomes import (
    GammaPoleError,
    OutOfReachError,
    UndefinedError,
    UnresolvedError,
)

_EXACT_COUNT = 1000  # factorials and the like are exact up to here
_LARGEST_ORDER = 2**14  # Arb can take minutes over a function of higher order
_MARCUM_TERMS = 1500
_REAL_ON_POSITIVES = {"bessel_i", "bessel_k", "gamma_lower", "gamma_upper", "expint"}


@dataclass(frozen=True)
class Known:
    compute: Callable[..., Value]
    cost: float  # in units of Work


def _method(name: str, *poles: int) -> Callable[[Value], Value]:
    """An Arb method of one argument, continued to complex values off its real domain."""

    def compute(x: Value) -> Value:
        if poles and any(x == pole for pole in poles):
            raise UndefinedError(f"{name} is singular at {tidy(x)}")
        x = ball(x)
        result = getattr(x, name)()
        return result if result.is_finite() else getattr(acb(x), name)()

    return compute


def _of_reciprocal(name: str, *poles: int) -> Callable[[Value], Value]:
    function = _method(name, *poles)
    return lambda x: function(power(x, -ONE))


def _with_orders(name: str) -> Callable[..., Value]:
    """An Arb method, called as SymPy does: the orders first and the argument last."""

    def compute(*arguments: Value) -> Value:
        *orders, x = map(acb, arguments)
        if not all(value.is_finite() for value in (*orders, x)):
            return NAN
        if any(abs(order) > _LARGEST_ORDER for order in orders):
            raise OutOfReachError(f"the order of {name} is too large")
        is_real = name in _REAL_ON_POSITIVES and x.imag == 0 and x.real > 0
        if is_real and all(order.imag == 0 for order in orders):
            # On real input Arb would save digits by a quadrature that is slower than more precision.
            blurred = acb(x.real, arb(0, x.real.abs_lower() * arb(2) ** (-2 * ctx.prec)))
            return getattr(blurred, name)(*orders).real
        result = getattr(x, name)(*orders)
        return result.real if result.imag.is_zero() else result

    return compute


_log = _method("log", 0)
_upper_gamma, _lower_gamma = _with_orders("gamma_upper"), _with_orders("gamma_lower")
_expint, _polylog = _with_orders("expint"), _with_orders("polylog")


def _is_count(x: Value) -> bool:
    return is_integer(x) and 0 <= x <= _EXACT_COUNT


def _is_gamma_pole(x: Value) -> bool:
    if type(x) is fmpq:
        return x.q == 1 and x <= 0
    return x.imag.is_zero() and x.real <= 0 and x.real.is_integer()


def _require_no_gamma_pole(x: Value) -> None:
    if _is_gamma_pole(x):
        raise GammaPoleError(f"the gamma function has a pole at {tidy(x)}")


def log(x: Value, base: Value = None) -> Value:
    return _log(x) if base is None else _log(x) * power(_log(base), -ONE)


def log1p(x: Value) -> Value:
    return x.log1p() if type(x) is arb and x > -1 else _log(1 + x)


def erfc(x: Value) -> Value:
    x = ball(x)
    if type(x) is arb and x > 1000:  # where Arb's erfc gives only a bound
        return _upper_gamma(HALF, x * x) / arb.const_sqrt_pi()
    return x.erfc()


def gamma(x: Value) -> Value:
    _require_no_gamma_pole(x)
    return fmpq(fmpz.fac_ui(int(x.p) - 1)) if _is_count(x) else ball(x).gamma()


def loggamma(x: Value) -> Value:
    _require_no_gamma_pole(x)
    return acb(x).lgamma()


def polygamma(order: Value, x: Value) -> Value:
    _require_no_gamma_pole(x)
    return ball(x).digamma() if order == 0 else _with_orders("polygamma")(order, x)


def rising(x: Value, count: Value) -> Value:
    if type(x) is fmpq and _is_count(count):
        result = ONE
        for step in range(int(count.p)):
            result *= x + step
        return result
    if _is_count(count):
        return ball(x).rising(int(count.p))
    return _gamma_ratio(x + count, x)


def _gamma_ratio(top: Value, bottom: Value) -> Value:
    if _is_gamma_pole(top) and _is_gamma_pole(bottom):
        return power(-ONE, tidy(top - bottom)) * _gamma_ratio(1 - bottom, 1 - top)
    return gamma(top) * ball(bottom).rgamma()


def binomial(n: Value, k: Value) -> Value:
    if is_integer(k) and (k < 0 or (is_integer(n) and 0 <= n < k)):
        return ZERO
    if _is_count(n) and _is_count(k):
        return fmpq(fmpz.bin_uiui(int(n.p), int(k.p)))
    if is_integer(k) and k <= 32:
        return rising(n - k + 1, k) / gamma(k + 1)
    return _gamma_ratio(n + 1, n - k + 1) * ball(k + 1).rgamma()


def double_factorial(n: Value) -> Value:
    if not is_integer(n):
        raise UnresolvedError("factorial2 needs an integer")
    if n.p % 2 == 0:
        return power(fmpq(2), n / 2) * gamma(n / 2 + 1)
    return power(fmpq(2), (n + 1) / 2) * rising(HALF, (n + 1) / 2)


def harmonic(n: Value, order: Value = ONE) -> Value:
    if order == 1:
        if _is_count(n):
            return fmpq.harmonic(int(n.p))
        return polygamma(ZERO, n + 1) + arb.const_euler()
    if _is_count(n):
        return sum((power(fmpq(k), -order) for k in range(1, int(n.p) + 1)), ZERO)
    return zeta(order) - zeta(order, n + 1)


def zeta(s: Value, shift: Value = ONE) -> Value:
    if s == 1:
        raise UndefinedError("zeta has a pole at 1")
    if abs(ball(s).imag) > _LARGEST_ORDER or (shift != 1 and abs(ball(s)) > _LARGEST_ORDER):
        raise OutOfReachError("the argument of zeta is too large")
    return acb(s).zeta() if shift == 1 else acb(s).zeta(acb(shift))


def polylog(order: Value, x: Value) -> Value:
    if x == 1 and ball(order).real <= 1:
        raise UndefinedError("polylog is singular at 1")
    return zeta(order) if x == 1 else _polylog(order, x)


def lower_gamma(order: Value, x: Value) -> Value:
    if _is_gamma_pole(order) or (x == 0 and ball(order).real < 0):
        raise UndefinedError("lowergamma is singular")
    return _lower_gamma(order, x)


def upper_gamma(order: Value, x: Value) -> Value:
    if x == 0 and ball(order).real <= 0:
        raise UndefinedError("uppergamma is singular at 0")
    return _upper_gamma(order, x)


def expint(order: Value, x: Value) -> Value:
    if x == 0 and ball(order).real <= 1:
        raise UndefinedError("expint is singular at 0")
    return _expint(order, x)


def _bessel(kind: str) -> Callable[[Value, Value], Value]:
    function = _with_orders(f"bessel_{kind}")

    def compute(order: Value, x: Value) -> Value:
        if not ball(x).is_zero():
            return function(order, x)
        if kind in "yk" or (ball(order).real < 0 and not is_integer(order)):
            raise UndefinedError(f"bessel{kind} is singular at 0")
        return ONE if order == 0 else ZERO

    return compute


def marcum_q(order: Value, a: Value, b: Value) -> Value:
    """A Poisson mixture of gamma tails; each tail follows from the last by adding one term."""
    if not (ball(real(order)) > 0 and ball(real(b)) >= 0):
        raise UnresolvedError("marcumq needs a positive order and b >= 0")
    if b == 0:
        return ONE
    mean, x = ball(real(a) * real(a) / 2), ball(real(b) * real(b) / 2)
    if not (mean < _MARCUM_TERMS and mean * x < _MARCUM_TERMS**2):
        return _marcum_bound(order, abs(ball(real(a))), ball(real(b)))
    tail = _upper_gamma(order, x) / gamma(order)
    step = power(x, order) * (-x).exp() / gamma(order + 1)
    weight, total, small = (-mean).exp(), arb(0), arb(2) ** -ctx.prec
    for k in range(1, 4 * _MARCUM_TERMS):
        term = weight * tail
        total += term
        # The next term is at most mean / k * (1 + x / (order + k - 1)) times this one.
        if (
            term.abs_upper() <= small * total.abs_upper()
            and mean * (1 + x / (order + k - 1)) < k / 2
        ):
            return widen(total, term)
        tail += step
        step *= x / (order + k)
        weight *= mean / k
    return NAN


def _marcum_bound(order: Value, a: arb, b: arb) -> Value:
    """To cross the circle of radius b from a distance a, the noise must be |b - a| long."""
    if not (order >= HALF and abs(b - a) > 32):
        raise OutOfReachError("the arguments of marcumq are too large")
    distance = abs(b - a).lower()
    return widen(arb(int(a > b)), _upper_gamma(order, distance * distance / 2) / gamma(order))


def _inverse(name: str, low: int, high: int) -> Callable[[Value], Value]:
    def compute(x: Value) -> Value:
        x = real(x)
        if x <= low or x >= high:
            raise UndefinedError(f"{name} is defined only between {low} and {high}")
        if log2_size(x) < -(2**20):
            return NAN
        return getattr(ball(x), name)()

    return compute


def q_inverse(probability: Value) -> Value:
    if real(probability) <= 0 or real(probability) >= 1:
        raise UndefinedError("Qinv is defined only between 0 and 1")
    if real(probability) > HALF:
        return -q_inverse(1 - probability)
    return arb(2).sqrt() * _inverse("erfcinv", 0, 2)(2 * probability)


def lambert_w(x: Value, branch: Value = ZERO) -> Value:
    if not is_integer(branch):
        raise UnresolvedError("the branch of LambertW must be an integer")
    if x == 0 and branch != 0:
        raise UndefinedError("this branch of LambertW is singular at 0")
    return acb(x).lambertw(int(branch.p))


def hyper(upper: list[Value], lower: list[Value], x: Value) -> Value:
    if any(abs(acb(order)) > _LARGEST_ORDER for order in upper + lower):
        raise OutOfReachError("a parameter of hyper is too large")
    upper, lower = [acb(a) for a in upper], [acb(b) for b in lower]
    match len(upper), len(lower):
        case 0, 1:
            return acb(x).hypgeom_0f1(*lower)
        case 1, 1:
            return acb(x).hypgeom_1f1(*upper, *lower)
        case 2, 1:
            return acb(x).hypgeom_2f1(*upper, *lower)
    return acb(x).hypgeom(upper, lower)


def _sequence(compute: Callable[[int], Value]) -> Callable[[Value], Value]:
    def term(n: Value) -> Value:
        if not _is_count(n):
            raise OutOfReachError(f"an index must be a whole number up to {_EXACT_COUNT}")
        return fmpq(compute(int(n.p)))

    return term


_BY_COST: dict[float, dict[str, Callable[..., Value]]] = {
    1.5: {
        "Abs": abs,
        "sign": elementary.signum,
        "Heaviside": elementary.heaviside,
        "floor": elementary.floor,
        "ceiling": elementary.ceiling,
        "frac": lambda x: x - elementary.floor(x),
        "Mod": elementary.modulo,
        "Max": elementary.maximum,
        "Min": elementary.minimum,
        "re": elementary.real_part,
        "im": elementary.imaginary_part,
        "conjugate": elementary.conjugate,
        "KroneckerDelta": elementary.kronecker,
    },
    3: {
        **{name: _method(name) for name in ("exp", "sin", "cos", "tan", "sec", "sinc")},
        **{name: _method(name) for name in ("sinh", "cosh", "tanh", "sech")},
        **{name: _method(name) for name in ("asin", "acos", "atan", "asinh", "acosh")},
        **{name: _method(name, 0) for name in ("cot", "csc", "coth", "csch")},
        "log": log,
        "atanh": _method("atanh", 1, -1),
        "acot": lambda x: arb.pi() / 2 if x == 0 else _of_reciprocal("atan")(x),
        "asec": _of_reciprocal("acos"),
        "acsc": _of_reciprocal("asin"),
        "acoth": lambda x: acb(0, arb.pi() / 2) if x == 0 else _of_reciprocal("atanh", 1, -1)(x),
        "asech": _of_reciprocal("acosh"),
        "acsch": _of_reciprocal("asinh"),
        "arg": elementary.argument,
        "atan2": elementary.atan2,
    },
    15: {
        "gamma": gamma,
        "loggamma": loggamma,
        "digamma": lambda x: polygamma(ZERO, x),
        "factorial": lambda n: gamma(n + 1),
        "factorial2": double_factorial,
        "RisingFactorial": rising,
        "FallingFactorial": lambda x, count: rising(x - count + 1, count),
        "binomial": binomial,
        "beta": lambda a, b: gamma(a) * gamma(b) * ball(a + b).rgamma(),
        "harmonic": harmonic,
        "fibonacci": _sequence(fmpz.fib_ui),
        "bernoulli": _sequence(lambda n: HALF if n == 1 else fmpq.bernoulli(n)),
        "catalan": lambda n: binomial(2 * n, n) * power(n + 1, -ONE),
        "LambertW": lambert_w,
    },
    25: {
        **{name: _method(name) for name in ("erf", "erfi")},
        "erfc": erfc,
        "Q": lambda x: erfc(x / arb(2).sqrt()) / 2,
        "laguerre": lambda n, x: _with_orders("laguerre_l")(n, ZERO, x),
        "assoc_laguerre": _with_orders("laguerre_l"),
        "legendre": lambda n, x: _with_orders("jacobi_p")(n, ZERO, ZERO, x),
        "jacobi": _with_orders("jacobi_p"),
        "gegenbauer": _with_orders("gegenbauer_c"),
        "hermite": _with_orders("hermite_h"),
        "chebyshevt": _with_orders("chebyshev_t"),
        "chebyshevu": _with_orders("chebyshev_u"),
    },
    70: {
        "besselj": _bessel("j"),
        "besseli": _bessel("i"),
        "lowergamma": lower_gamma,
        "uppergamma": upper_gamma,
        "expint": expint,
        "Ei": _method("ei", 0),
        "li": _method("li", 1),
        "Si": _method("si"),
        "Ci": _method("ci", 0),
        "Shi": _method("shi"),
        "Chi": _method("chi", 0),
        "fresnels": _method("fresnel_s"),
        "fresnelc": _method("fresnel_c"),
        "airyai": _method("airy_ai"),
        "airybi": _method("airy_bi"),
        "elliptic_k": lambda m: acb(m).elliptic_k(),
        "elliptic_e": lambda m: acb(m).elliptic_e(),
        "erfinv": _inverse("erfinv", -1, 1),
        "erfcinv": _inverse("erfcinv", 0, 2),
        "Qinv": q_inverse,
    },
    150: {
        "bessely": _bessel("y"),
        "besselk": _bessel("k"),
        "polygamma": polygamma,
        "trigamma": lambda x: polygamma(ONE, x),
        "zeta": zeta,
        "hyper": hyper,
    },
    500: {
        "polylog": polylog,
        "lerchphi": lambda z, s, a: acb(z).lerch_phi(acb(s), acb(a)),
        "marcumq": marcum_q,
    },
}
FUNCTIONS = {
    name: Known(compute, cost)
    for cost, group in _BY_COST.items()
    for name, compute in group.items()
}
