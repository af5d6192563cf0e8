"""`derive` and `step`: write a derivation as text, as SymPy objects, or as a mix."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from derivations.kernel.derivation import Derivation, Step
from derivations.kernel.domain import Domain, Variable
from derivations.kernel.language import (
    parse_chain,
    parse_conditions,
    parse_domain,
    parse_expression,
    parse_statement,
)
from derivations.kernel.language.assumptions import restricted
from derivations.kernel.language.errors import quoted, within
from derivations.kernel.language.objects import (
    as_expression,
    as_operator,
    as_relation,
    as_statement,
    own_assumptions,
)
from derivations.kernel.language.syntax import NAME
from derivations.kernel.language.trees import (
    PRIME,
    Name,
    bound_symbols,
    free_names,
    plain,
    with_plain_symbols,
)
from derivations.kernel.statement import Equivalence, Relation, Statement

_TEXT_ARGUMENTS = ("operation", "entry", "name")
_NAMING_ARGUMENTS = ("new", "variable", "on")
_LEADING_OPERATOR = re.compile(r"\s*(<=>|[=!<>]=|[=<>])")


def step(rule: str, result: Any, *, op: str = "==", why: str = "", **arguments: Any) -> Step:
    """One step for `derive`: the previous line `op` `result`, by `rule` with these arguments."""
    return Step(rule, result, op, arguments, why)


def derive(
    id: str,
    claim: Any,
    *,
    assume: Mapping[Any, Any] | None = None,
    given: Iterable[Any] = (),
    steps: Iterable[Any] = (),
    title: str = "",
    source: str = "",
    note: str = "",
    erratum: bool = False,
) -> Derivation:
    """State a claim, to be checked at every point that `assume` and `given` allow.

    `assume` maps each symbol to words or an interval, such as "positive integer" or "(0, 1]".
    `given` lists relations between symbols. `steps` lead from the left side to the right; each is
    a `step(...)`, or a bare result for which the kernel finds the rule.
    """
    if not isinstance(id, str) or not id.strip():
        raise ValueError(f"a claim's id is some text, such as 'capacity', not {quoted(id)}")
    with within(f"claim {quoted(id)}"):
        given = _listed(given)
        written = [_as_step(item) for item in _listed(steps)]
        domain = _domain(
            {} if assume is None else assume, given, [claim, *(item.result for item in written)]
        )
        draft = _draft(id, claim, written, domain)
        if (needed := _without_dummies(draft)) != domain:
            draft = _draft(id, claim, written, needed)
        return replace(
            _with_arguments(draft), title=title, source=source, note=note, erratum=erratum
        )


def _draft(id: str, claim: Any, steps: Sequence[Step], domain: Domain) -> Derivation:
    statement, chain = _claim(claim, domain)
    if chain and steps:
        raise ValueError("the statement is a chain already; drop `steps`, or state two sides")
    return Derivation(id, statement, domain, _lines(chain or steps, statement, domain))


def _listed(items: Any) -> list[Any]:
    return list(items) if isinstance(items, Iterable) and not isinstance(items, str) else [items]


def _as_step(item: Any) -> Step:
    written = item if isinstance(item, Step) else Step("auto", item)
    if isinstance(written.result, str) and (op := _LEADING_OPERATOR.match(written.result)):
        # Blanks in the operator's place keep the columns of error messages true.
        return replace(written, op=op[1], result=" " * op.end() + written.result[op.end() :])
    return written


def _names_in(value: Any) -> Iterator[Name]:
    """The free names of whatever was given as SymPy objects."""
    if isinstance(value, Relation | Equivalence):
        yield from _names_in(value.lhs)
        yield from _names_in(value.rhs)
    elif isinstance(value, sp.Basic):
        yield from free_names(value)


def _declarations(assume: Mapping[Any, Any]) -> Iterator[tuple[Name, str]]:
    if not isinstance(assume, Mapping):
        raise ValueError('`assume` maps symbols to assumptions, as in { x = "positive" }')
    for key, value in assume.items():
        if not all(isinstance(text, str) for text in _listed(value)):
            raise ValueError(f'the assumption on {key} is text, such as "positive" or "[0, 1]"')
        text = ", ".join(_listed(value))
        names = key if isinstance(key, tuple) else [key]
        if isinstance(key, str):
            names = tuple(re.split(r"[,\s]+", key.strip()))
        for name in names:
            symbol = name if isinstance(name, Name) else sp.Symbol(str(name))
            yield symbol, text + ", sequence" * isinstance(symbol, sp.IndexedBase)


def _domain(assume: Mapping[Any, Any], given: Sequence[Any], lines: Sequence[Any]) -> Domain:
    declarations = list(_declarations(assume))
    used = [name for value in [*lines, *given] for name in _names_in(value)]
    texts: dict[str, str] = {}
    for name, text in [
        *((symbol.name, text) for symbol, text in declarations),
        *own_assumptions([*(symbol for symbol, _ in declarations), *used]).items(),
    ]:
        texts[name] = f"{texts[name]}, {text}" if name in texts else text
    domain = parse_domain(texts)
    relations = []
    for number, item in enumerate(given, 1):
        with within(f"given {number}"):
            relations += _conditions(item, domain)
    return restricted(domain, relations)


def _conditions(item: Any, domain: Domain) -> list[Relation]:
    if isinstance(item, str):
        return parse_conditions(item, domain)
    if isinstance(item, sp.And):
        return [relation for part in item.args for relation in _conditions(part, domain)]
    return [_relation(item, domain)]


def _declared(value: Any, domain: Domain) -> sp.Expr:
    """A SymPy expression in the domain's plain symbols."""
    expression = as_expression(value)
    symbols = {variable.name: variable.symbol for variable in domain.variables}
    for name in free_names(expression):
        if name.name not in symbols:
            raise ValueError(f"undeclared symbol {name.name!r}; declare it in `assume`")
        if symbols[name.name] != plain(name):
            raise ValueError(f"{name.name} is both a sequence and a number; mend its assumption")
    return with_plain_symbols(expression, symbols)


def _expression(value: Any, domain: Domain) -> sp.Expr:
    return parse_expression(value, domain) if isinstance(value, str) else _declared(value, domain)


def _relation(value: Any, domain: Domain) -> Relation:
    if isinstance(value, str):
        return as_relation(parse_statement(value, domain))
    return as_relation(value).map(lambda side: _declared(side, domain))


def _claim(claim: Any, domain: Domain) -> tuple[Statement, list[Step]]:
    """The statement, and the steps that it spells out if it is a chain."""
    with within("statement"):
        if not isinstance(claim, str):
            return as_statement(claim).map(lambda side: _declared(side, domain)), []
        links: list[Any] = parse_chain(claim, domain)
        if len(links) == 1:
            return links[0], []
        steps = [Step("auto", link.rhs, link.op) for link in links]
        if isinstance(links[0], Equivalence):
            return Equivalence(links[0].lhs, links[-1].rhs), steps
        return Relation(links[0].lhs, _overall([link.op for link in links]), links[-1].rhs), steps


def _overall(operators: Sequence[str]) -> str:
    """How the ends of a chain compare."""
    unequal = [op for op in operators if op != "=="]
    if len(unequal) <= 1:
        return unequal[0] if unequal else "=="
    for strict, weak in (("<", "<="), (">", ">=")):
        if set(unequal) <= {strict, weak}:
            return strict if strict in unequal else weak
    raise ValueError("this chain says nothing about its two ends; write a claim for each link")


def _lines(steps: Sequence[Step], statement: Statement, domain: Domain) -> tuple[Step, ...]:
    lines = []
    for number, item in enumerate(steps, 1):
        with within(f"step {number}"):
            if isinstance(statement, Relation):
                op, result = as_operator(item.op), _expression(item.result, domain)
            elif item.op in ("==", "=", "<=>"):
                op, result = "==", _relation(item.result, domain)
            else:
                raise ValueError("the steps of an equivalence are relations, and take no `op`")
            lines.append(replace(item, op=op, result=result))
    return tuple(lines)


def _expressions(derivation: Derivation) -> Iterator[sp.Expr]:
    for statement in (derivation.statement, *derivation.links, *derivation.domain.relations):
        yield from statement.expressions


def _without_dummies(derivation: Derivation) -> Domain:
    """Forget declared symbols that only ever serve as bound variables, so they keep their names."""
    trees = list(_expressions(derivation))
    bound = {symbol.name for tree in trees for symbol in bound_symbols(tree)}
    free = {name.name for tree in trees for name in free_names(tree)}
    domain = derivation.domain
    needed = (v for v in domain.variables if v.name in free or v.name + PRIME not in bound)
    return replace(domain, variables=tuple(needed))


def _with_arguments(derivation: Derivation) -> Derivation:
    """Read each step's arguments, which may also mention bound and newly named variables."""
    names = [symbol.name for tree in _expressions(derivation) for symbol in bound_symbols(tree)]
    for item in derivation.steps:
        values = (str(item.arguments.get(key, "")).strip() for key in _NAMING_ARGUMENTS)
        names += [value for value in values if re.fullmatch(NAME, value)]
    declared = derivation.domain.variables
    extra = set(names) - {variable.name for variable in declared}
    wider = Domain(declared + tuple(Variable(sp.Symbol(name)) for name in sorted(extra)))
    steps = []
    for number, item in enumerate(derivation.steps, 1):
        arguments = {}
        for key, value in item.arguments.items():
            with within(f"step {number}, `{key}`"):
                arguments[key] = _argument(key, value, wider)
        steps.append(replace(item, arguments=arguments))
    return replace(derivation, steps=tuple(steps))


def _argument(key: str, value: Any, domain: Domain) -> Any:
    if key == "using":
        if not all(isinstance(lemma, Derivation) for lemma in _listed(value)):
            raise ValueError(f"expected a derivation or a list of them, not {quoted(value)}")
        return value if isinstance(value, Derivation) else list(value)
    if key == "where":
        if not isinstance(value, Mapping):
            raise ValueError('expected a table from the lemma\'s symbols, as in { a = "2*x" }')
        return {str(name): _value(item, domain) for name, item in value.items()}
    if key in _TEXT_ARGUMENTS:
        if not isinstance(value, str):
            raise ValueError(f"expected text, not {quoted(value)}")
        return value
    if isinstance(value, list | tuple):
        return [_value(item, domain) for item in value]
    return value if isinstance(value, bool) else _value(value, domain)


def _value(value: Any, domain: Domain) -> Any:
    if isinstance(value, Relation | Relational):
        return _relation(value, domain)
    sequences = {v.name: v.symbol for v in domain.variables if v.is_sequence}
    if isinstance(value, str) and value in sequences:
        return sequences[value]
    return _expression(value, domain)
