"""Build a node, letting SymPy evaluate it only where its evaluation can be trusted."""

from collections.abc import Sequence

import sympy as sp

from derivations.kernel.notation import as_text
from derivations.kernel.symbolic.constants import constant_sign
from derivations.kernel.symbolic.ledger import Unproved

# SymPy settles these by a low-precision estimate, and writes a binomial with gammas that have poles.
_EXACT_ONLY = (sp.floor, sp.ceiling, sp.sign, sp.Abs, sp.Max, sp.Min, sp.binomial)


def build(head: type, arguments: Sequence[sp.Expr]) -> sp.Expr:
    if head in (sp.Max, sp.Min) and len(set(arguments)) == 1:
        return arguments[0]
    if head in _EXACT_ONLY:
        exact = all(argument.is_Rational for argument in arguments)
        exact = exact and (head is not sp.binomial or arguments[1].is_Integer)
        return head(*arguments, evaluate=exact)
    if head in (sp.besselj, sp.besseli) and arguments[1].could_extract_minus_sign():
        # SymPy would write (-z)**order / z**order, which is complex, or 0/0.
        order, z = arguments
        if not order.is_Integer:
            raise Unproved(
                f"no rules for {head.__name__} of {as_text(z)}, spelled with a minus sign"
            )
        return (-1) ** order * build(head, (order, -z))
    node = head(*arguments)
    if isinstance(node, sp.Function) and node.is_number:
        _require_sound_beliefs(node)
    return node


def _require_sound_beliefs(constant: sp.Expr) -> None:
    """SymPy guesses a constant's sign from two digits, and would go on to simplify by its guess."""
    beliefs = {0: constant.is_zero, 1: constant.is_positive, -1: constant.is_negative}
    if any(believed and constant_sign(constant) != sign for sign, believed in beliefs.items()):
        raise Unproved(f"SymPy cannot be trusted with the sign of {as_text(constant)}")
