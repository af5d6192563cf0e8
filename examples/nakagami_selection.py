"""Selection combining of L independent branches under Nakagami-m fading.

Nothing here comes from the fluid antenna paper. Check it with
`fas-verify check examples/nakagami_selection.py`, or with `pytest` on the same file.
"""

from derivations.kernel import derive, step

_FADING = {"m": "positive", "g": "positive"}  # the shape, and the mean SNR of a branch
_BRANCHES = {"L": "positive integer"}
_DENSITY = "(m/g)^m * t^(m-1) * exp(-m*t/g) / gamma(m)"
_BRANCH_CDF = "lowergamma(m, m*x/g) / gamma(m)"
_OUTAGE = f"({_BRANCH_CDF})^L"

branch_cdf = derive(
    "branch-cdf",
    f"Integral({_DENSITY}, (t, 0, x)) == {_BRANCH_CDF}",
    assume={**_FADING, "x": "positive"},
    steps=[
        step(
            "change of variable",
            "Integral(s^(m-1) * exp(-s), (s, 0, m*x/g)) / gamma(m)",
            new="s",
            value="g*s/m",
            lower="0",
            upper="m*x/g",
            why="Measure the SNR in units of g/m.",
        ),
        step(
            "table",
            _BRANCH_CDF,
            entry="lower incomplete gamma",
            where={"s": "m", "a": "1", "x": "m*x/g"},
        ),
    ],
    title="The outage probability of one branch",
)

outage = derive(
    "selection-outage",
    f"Product(Integral({_DENSITY}, (t, 0, x)), (k, 1, L)) == {_OUTAGE}",
    assume={**_FADING, **_BRANCHES, "x": "positive"},
    steps=[
        step(
            "substitution",
            _OUTAGE,
            using=branch_cdf,
            why="The best branch is in outage only if all are.",
        )
    ],
    title="The outage probability of the best branch",
)

diversity = derive(
    "selection-diversity",
    f"Limit(g^(m*L) * {_OUTAGE}, g, oo) == ((m*x)^m / gamma(m + 1))^L",
    assume={"m": "positive", **_BRANCHES, "x": "positive"},
    title="The diversity order is m L",
    note="No steps are given, so the kernel searches for a proof.",
)

mean_snr = derive(
    "selection-mean-rayleigh",
    "Integral(1 - (1 - exp(-t/g))^L, (t, 0, oo)) == g*harmonic(L)",
    assume={"g": "positive", **_BRANCHES},
    title="With m = 1, the mean SNR grows only as the harmonic number",
)
