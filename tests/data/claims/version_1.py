"""The Python interface of release 0.1. Later releases must run this unchanged: never edit it."""

import sympy as sp

from derivations.kernel import derive, step

x = sp.Symbol("x", positive=True)

square = derive("square", "(a + b)^2 == a^2 + 2*a*b + b^2", assume={"a": "real", "b": "real"})
others = [
    derive(
        "steps",
        sp.Ge((x + 1) ** 2, 2 * x + 1),
        steps=[
            step(
                "substitution",
                x**2 + 2 * x + 1,
                using=square,
                where={"a": x, "b": 1},
                why="Expand.",
            ),
            step("auto", "2*x + 1", op=">=", why="Drop the square."),
        ],
        title="A bound",
        source="school algebra",
        note="Text and SymPy mix.",
    ),
    derive("given", "a - b > 0", assume={"a": "real", "b": "real"}, given=["a > b"]),
    derive("erratum", "sqrt(y^2) == y", assume={"y": "real"}, erratum=True),
]
