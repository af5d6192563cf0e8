"""Moves worth trying on an integral."""

from collections.abc import Iterator
from itertools import product

import sympy as sp
from sympy.simplify.fu import TR8

from derivations.kernel.functions import Q
from derivations.kernel.proving.matching import linear_parts, table_moves
from derivations.kernel.proving.moves import Move, rewriting, substituting
from derivations.kernel.proving.oracle import ask_sympy, simple_roots
from derivations.kernel.proving.primitives import primitives, quick_primitives
from derivations.kernel.symbolic.algebra import simplified
from derivations.kernel.symbolic.binders import BINDERS, Binder, depends
from derivations.kernel.symbolic.context import INFINITIES, Context
from derivations.kernel.symbolic.ledger import Unproved
from derivations.kernel.symbolic.limits import Approach

MAX_PIECES = 16
_KINKED = (sp.Abs, sp.sign, sp.Max, sp.Min)
_CIRCULAR = (sp.sin, sp.cos, sp.tan)
# Functions that get simpler when differentiated.
_DIFFERENTIATE_FIRST = (
    sp.log,
    sp.atan,
    sp.asin,
    sp.acos,
    sp.erf,
    sp.erfc,
    Q,
    sp.expint,
    sp.Ei,
    sp.lowergamma,
    sp.uppergamma,
    sp.marcumq,
    sp.Si,
    sp.Ci,
)


def direct_moves(integral: Binder, context: Context) -> Iterator[Move]:
    """Moves that always bring the integral nearer to its value."""
    inside, t = context.inside(integral), integral.variable
    if _moving(integral, *_KINKED):
        yield from _kink_moves(integral, context, inside)
        return
    if (plain := _plain(integral.body, inside)) != integral.body:
        yield rewriting(integral.with_body(plain), settles=True)
    yield from (
        Move("antiderivative", {"F": F}) for F in quick_primitives(integral.body, t, inside)
    )
    yield from table_moves(integral, context)
    if integral.is_unbounded:
        yield from _placements(integral, context)
    expanded = integral.body if integral.body.has(*BINDERS) else _expanded(integral.body, t, inside)
    fewer_waves = len(expanded.atoms(sp.sin, sp.cos)) < len(integral.body.atoms(sp.sin, sp.cos))
    if (expanded.is_Add and expanded != integral.body) or fewer_waves:
        yield rewriting(integral.with_body(expanded))
    elif expanded.is_Add or integral.body.has(*BINDERS):
        yield Move("linearity")
    if not integral.is_unbounded:
        yield from _placements(integral, context)


def sympy_antiderivatives(integral: Binder, context: Context) -> Iterator[Move]:
    for F in primitives(integral.body, integral.variable, context.inside(integral)):
        yield Move("antiderivative", {"F": F})


def _moving(integral: Binder, *kinds: type) -> list[sp.Expr]:
    nodes = [node for node in integral.body.atoms(*kinds) if depends(node, integral.variable)]
    return sorted(nodes, key=sp.default_sort_key)


def _plain(body: sp.Expr, inside: Context) -> sp.Expr:
    """The integrand with roots, logarithms and trigonometric functions of inverses worked out."""
    body = body.replace(sp.sinc, lambda z: sp.sin(z) / z)
    body = body.replace(sp.exp, _as_powers)
    if body.has(sp.atan) and body.has(*_CIRCULAR):
        body = simplified(sp.expand_trig(body), inside)
    rebuilt = ask_sympy(
        lambda e: sp.powsimp(sp.expand_log(e), combine="exp", deep=True), body, inside
    )
    return body if rebuilt is None or not inside.is_zero(rebuilt - body) else rebuilt


def _as_powers(exponent: sp.Expr) -> sp.Expr:
    """exp(exponent), with exp(p log(b)) written b**p."""
    factors = []
    for term in sp.Add.make_args(exponent):
        logs = [factor for factor in sp.Mul.make_args(term) if isinstance(factor, sp.log)]
        factors.append(logs[0].args[0] ** (term / logs[0]) if len(logs) == 1 else sp.exp(term))
    return sp.Mul(*factors)


def _kink_moves(integral: Binder, context: Context, inside: Context) -> Iterator[Move]:
    """Resolve Abs, Max and the like where the range allows, or cut the range where they turn."""
    nodes = _moving(integral, *_KINKED)
    resolved = {node: simplified(node, inside) for node in nodes}
    if resolved := {node: value for node, value in resolved.items() if not value.has(*_KINKED)}:
        yield rewriting(integral.with_body(integral.body.xreplace(resolved)), settles=True)
        return
    for node in nodes:
        turning = node.args[0] - node.args[1] if isinstance(node, sp.Max | sp.Min) else node.args[0]
        turning = TR8(turning).as_independent(integral.variable, as_Add=False)[1]
        points = _circular_zeros(turning, integral) or simple_roots(
            turning, integral.variable, inside
        )
        if inner := [point for point in points if _is_inner(point, integral, context)]:
            yield Move("split", {"at": inner if isinstance(turning, _CIRCULAR) else inner[:1]})


def _is_inner(point: sp.Expr, integral: Binder, context: Context) -> bool:
    lower, upper = integral.bounds
    within = context.holds(lower, "<=", point) and context.holds(point, "<=", upper)
    return within and not any(context.same(point, end) for end in integral.bounds)


def _circular_zeros(wave: sp.Expr, integral: Binder) -> list[sp.Expr]:
    if not isinstance(wave, sp.sin | sp.cos) or integral.is_unbounded:
        return []
    parts = linear_parts(
        wave.args[0] + (sp.pi / 2 if isinstance(wave, sp.cos) else 0), integral.variable
    )
    slope, phase = parts.get(integral.variable), parts.get(sp.S.One, 0)
    if slope is None or not slope.is_number:
        return []
    return [(turn * sp.pi - phase) / slope for turn in range(-MAX_PIECES, MAX_PIECES + 1)]


def _expanded(body: sp.Expr, t: sp.Symbol, inside: Context) -> sp.Expr:
    """The integrand as a sum of simpler terms, by products to sums or partial fractions."""
    if body.is_rational_function(t):
        parted = ask_sympy(sp.apart, body, inside, t)
        return body if parted is None else parted
    if body.has(sp.sin, sp.cos) and not sp.denom(body).has(sp.sin, sp.cos):
        waves = sp.Mul(*(f for f in sp.Mul.make_args(body) if f.has(sp.sin, sp.cos)))
        body = body / waves * TR8(waves)
    terms = _multiplied_out(body, t)
    return sp.Add(*map(sp.powsimp, terms)) if len(terms) <= 4 * MAX_PIECES else body


def _multiplied_out(expr: sp.Expr, t: sp.Symbol) -> list[sp.Expr]:
    """Unlike SymPy's expand, this leaves denominators and arguments as they are."""
    if expr.is_Add and depends(expr, t):
        return [term for part in expr.args for term in _multiplied_out(part, t)]
    if expr.is_Pow and expr.base.is_Add and expr.exp.is_Integer and 1 < expr.exp <= MAX_PIECES:
        return (
            _multiplied_out(sp.expand_multinomial(expr, deep=False), t)
            if depends(expr, t)
            else [expr]
        )
    if expr.is_Mul:
        return [sp.Mul(*choice) for choice in product(*(_multiplied_out(f, t) for f in expr.args))]
    return [expr]


def _placements(integral: Binder, context: Context) -> Iterator[Move]:
    """Bring the range to where the table expects it."""
    (lower, upper), t = integral.bounds, integral.variable
    if (lower, upper) == (-sp.oo, sp.oo):
        for node in _moving(integral, sp.exp):
            parts = linear_parts(node.args[0], t)
            if t**2 in parts and t in parts and not parts[t].has(sp.I):
                centre = sp.factor(-parts[t] / (2 * parts[t**2]))
                yield substituting(integral, context, lambda s, c=centre: s + c, lower, upper)
                return
    if _in_turns(integral) and lower != 0:
        yield substituting(integral, context, lambda s: upper - s, 0, upper - lower)
        yield substituting(integral, context, lambda s: lower + s, 0, upper - lower)
    elif context.holds(lower, "<", 0) and context.holds(upper, ">", 0):
        yield Move("split", {"at": [sp.S.Zero]})
    elif context.holds(upper, "<=", 0):
        yield substituting(integral, context, lambda s: -s, -upper, -lower)
    elif _in_turns(integral) and sp.pi < upper <= MAX_PIECES * sp.pi:
        yield Move("split", {"at": [turn * sp.pi for turn in range(1, sp.ceiling(upper / sp.pi))]})


def _in_turns(integral: Binder) -> bool:
    return bool(_moving(integral, *_CIRCULAR)) and all(
        (end / sp.pi).is_Rational for end in integral.bounds
    )


def _angle_substitutions(integral: Binder, context: Context) -> Iterator[Move]:
    if integral.bounds == (0, sp.pi):
        yield substituting(integral, context, lambda s: 2 * sp.atan(s), 0, sp.oo)
        yield Move("split", {"at": [sp.pi / 2]})
    elif integral.bounds == (0, sp.pi / 2):
        yield substituting(integral, context, sp.atan, 0, sp.oo)
        yield substituting(integral, context, lambda s: sp.pi / 2 - s, 0, sp.pi / 2)


def substitutions(integral: Binder, context: Context) -> Iterator[Move]:
    (lower, upper), t, inside = integral.bounds, integral.variable, context.inside(integral)
    if _moving(integral, *_KINKED):
        return
    if _in_turns(integral):
        yield from _angle_substitutions(integral, context)
    elif lower != 0 and lower not in INFINITIES:
        yield substituting(integral, context, lambda s: s + lower, 0, upper - lower)
    if not context.holds(lower, ">=", 0):
        return

    def image(function: sp.Expr) -> list[sp.Expr]:
        return [
            Approach(t, end, side, context).limit(function)
            for end, side in ((lower, 1), (upper, -1))
        ]

    for power in _inner_powers(integral, inside):
        ends = image(t**power)[:: 1 if inside.holds(power, ">", 0) else -1]
        yield substituting(integral, context, lambda s, p=power: s ** (1 / p), *ends)
    for rate in _decay_rates(integral, inside):
        yield substituting(
            integral, context, lambda s, a=rate: -sp.log(s) / a, *image(sp.exp(-rate * t))[::-1]
        )
    if integral.body.has(sp.log(t)) and (lower == 0 or upper == sp.oo):
        yield substituting(integral, context, lambda s: sp.exp(-s), *image(-sp.log(t))[::-1])
    if lower == 0 and upper != sp.oo and not _moving(integral, *_CIRCULAR, sp.exp):
        yield substituting(integral, context, lambda s: upper - s, 0, upper)
    for node in _moving(integral, *_CIRCULAR)[:1]:
        slope = linear_parts(node.args[0], t).get(t, sp.S.One)
        if slope != 1 and upper != sp.oo and inside.holds(slope, ">", 0):
            yield substituting(
                integral, context, lambda s, a=slope: s / a, lower * slope, upper * slope
            )


def _inner_powers(integral: Binder, inside: Context) -> list[sp.Expr]:
    """Powers of the variable that stand inside a function or a bracket."""
    t, found = integral.variable, []
    holders = [
        *_moving(integral, sp.Function),
        *(p.base for p in _moving(integral, sp.Pow) if p.base.is_Add),
    ]
    for holder in holders:
        for power in sorted(holder.atoms(sp.Pow), key=sp.default_sort_key):
            scaled = power.base.as_independent(t, as_Add=False)[1] == t
            if scaled and not depends(power.exp, t) and len(inside.sign(power.exp)) == 1:
                found.append(power.exp)
    return list(dict.fromkeys(found))[:2]


def _decay_rates(integral: Binder, inside: Context) -> list[sp.Expr]:
    """Rates a such that exp(-a t) stands inside a bracket or a function."""
    rates = []
    for holder in _moving(integral, sp.Add, sp.log):
        for node in sorted(holder.atoms(sp.exp), key=sp.default_sort_key):
            rate = linear_parts(node.args[0], integral.variable).get(integral.variable, sp.S.Zero)
            rates += [signed for signed in (rate, -rate) if inside.holds(signed, ">", 0)]
    return list(dict.fromkeys(rates))[:1]


def by_parts(integral: Binder, context: Context) -> Iterator[Move]:
    body, t, inside = integral.body, integral.variable, context.inside(integral)
    factors = [factor for factor in sp.Mul.make_args(body) if depends(factor, t)]
    choices = [
        f
        for f in factors
        if isinstance(f.as_base_exp()[0], _DIFFERENTIATE_FIRST)
        or (f.is_Add and f.has(*_DIFFERENTIATE_FIRST))
    ]
    choices += [body / f for f in factors if isinstance(f, sp.exp) and len(factors) > 1]
    for factor in factors:
        base, power = factor.as_base_exp()
        if base == t and len(factors) > 1:
            choices += [factor] if power.is_positive and power.is_Integer else []
            choices += [body / factor] if power.is_negative else []
            choices += [t ** (power - 1)] if power.is_Integer and power > 1 else []
    for u in dict.fromkeys(choices):
        for primitive in quick_primitives(sp.powsimp(body / u), t, inside, tabulated=True)[:1]:
            for v in _anchored(primitive, integral, context):
                yield Move("by parts", {"u": u, "v": v})


def _anchored(primitive: sp.Expr, integral: Binder, context: Context) -> list[sp.Expr]:
    """The primitive made to vanish at one end or the other, which tames a boundary term."""
    anchored = []
    for end, side in zip(integral.bounds[::-1], (-1, 1), strict=True):
        try:
            anchored.append(
                primitive - Approach(integral.variable, end, side, context).finite_limit(primitive)
            )
        except Unproved:
            anchored.append(primitive)
    return list(dict.fromkeys(anchored))
