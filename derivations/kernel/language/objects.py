"""Take SymPy objects and Python numbers in place of text."""

from collections.abc import Iterable
from decimal import Decimal
from numbers import Rational

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from derivations.kernel.language.assumptions import SIGNS
from derivations.kernel.language.errors import quoted
from derivations.kernel.language.sizes import exact_decimal
from derivations.kernel.language.trees import Name, plain
from derivations.kernel.statement import LATEX_OPERATORS, Equivalence, Relation, Statement


def as_expression(value: object) -> sp.Expr:
    """An exact SymPy expression."""
    if isinstance(value, Rational) and not isinstance(value, bool | sp.Basic):
        return sp.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal) and value.is_finite():
        return exact_decimal(str(value))
    if isinstance(value, float) or (isinstance(value, sp.Expr) and value.has(sp.Float)):
        raise ValueError(
            f"{quoted(value)} holds a float, which is not exact; "
            "write it as text, or use sympy.Rational('0.1')"
        )
    if not isinstance(value, sp.Expr):
        raise ValueError(f"expected an expression as text or SymPy, not {quoted(value)}")
    if undefined := value.atoms(AppliedUndef):
        raise ValueError(f"{min(map(str, undefined))} has no definition; write out its formula")
    if any(len(limit) != 3 for part in value.atoms(sp.Integral) for limit in part.limits):
        raise ValueError("an integral needs limits; write Integral(f, (t, lower, upper))")
    return value


def as_statement(value: object) -> Statement:
    """A relation or an equivalence of exact expressions."""
    if isinstance(value, Relational):
        value = Relation(value.lhs, value.rel_op, value.rhs)
    if isinstance(value, Relation):
        return Relation(as_expression(value.lhs), as_operator(value.op), as_expression(value.rhs))
    if isinstance(value, Equivalence):
        return Equivalence(as_relation(value.lhs), as_relation(value.rhs))
    if isinstance(value, sp.Equivalent) and len(value.args) == 2:
        return Equivalence(*map(as_relation, value.args))
    if isinstance(value, bool) or value is sp.true or value is sp.false:
        raise ValueError(
            f"Python or SymPy has already reduced this to {value}; "
            "write it as text, or as Relation(lhs, '==', rhs)"
        )
    raise ValueError(f"expected a relation as text or SymPy, not {quoted(value)}")


def as_relation(value: object) -> Relation:
    statement = as_statement(value)
    if isinstance(statement, Equivalence):
        raise ValueError("expected one relation here, not an equivalence")
    return statement


def as_operator(op: object) -> str:
    if op not in ("=", *LATEX_OPERATORS):
        raise ValueError(f"{quoted(op)} is no operator; use one of {' '.join(LATEX_OPERATORS)}")
    return "==" if op == "=" else str(op)


def own_assumptions(names: Iterable[Name]) -> dict[str, str]:
    """What symbols such as `Symbol("x", positive=True)` say about themselves, in words."""
    declared: dict[str, Name] = {}
    for name in names:
        if isinstance(name, sp.Dummy):
            raise ValueError(f"the Dummy {name.name} is free; use a Symbol")
        if name.assumptions0 == plain(name).assumptions0:
            continue
        if declared.setdefault(name.name, name) != name:
            raise ValueError(f"two different symbols are named {name.name}; rename one")
    return {text: _in_words(name) for text, name in declared.items()}


def _in_words(name: Name) -> str:
    words = [word for word in (*SIGNS, "integer", "real") if name.assumptions0.get(word)]
    if "real" in words and name.assumptions0.get("zero") is False:
        words.append("nonzero")
    if sp.Dummy(**dict.fromkeys(words, True)).assumptions0 != name.assumptions0:
        raise ValueError(
            f"SymPy's assumptions on {name.name} say more or less than a real range; "
            "use real, integer and signs only"
        )
    return " ".join(words + ["sequence"] * isinstance(name, sp.IndexedBase))
