"""Every theorem, proposition, corollary, remark and labelled equation, and what checks it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Entry:
    """An entry with nothing to check it is a definition."""

    label: str  # the LaTeX label, or the number where the paper gives no label
    kind: str
    title: str
    derivations: tuple[str, ...] = ()
    approximations: tuple[str, ...] = ()
    figures: tuple[str, ...] = ()  # recomputed figures whose checked claims bear on it
    errata: tuple[str, ...] = ()  # findings that no derivation of the entry shows


def _entry(
    label: str,
    title: str,
    derivations: str = "",
    *,
    kind: str = "equation",
    measured: str = "",
    figures: str = "",
    errata: str = "",
) -> Entry:
    return Entry(
        label,
        kind,
        title,
        *(tuple(ids.split()) for ids in (derivations, measured, figures, errata)),
    )


def _written_out(name: str) -> str:
    return " ".join(f"{name}-m{count}" for count in range(1, 7))


COVERAGE = (
    _entry("eq:1d_jakes", "Jakes correlation", "jakes-diagonal jakes-single-port"),
    _entry("eq:effective_L", "Effective blocklength"),
    _entry("eq:bler_approx", "Normal approximation, the model of the code"),
    _entry("eq:effective_snr", "The eigenmode model of the selected SNR", errata="eigenmode-model"),
    _entry(
        "prop:exact_pdf",
        "Proposition 1: the PDF",
        "pdf pdf-product pdf-normalised term-count",
        kind="proposition",
    ),
    _entry("eq:pdf_exact", "Inclusion-exclusion PDF", f"pdf {_written_out('pdf')}"),
    _entry("eq:effective_rank", "Effective rank", measured="rank-truncation"),
    _entry("eq:residual_energy", "Residual energy", "residual-energy"),
    _entry(
        "eq:cdf_expanded",
        "Inclusion-exclusion CDF",
        f"cdf-product cdf subset-signs {_written_out('cdf')}",
    ),
    _entry(
        "eq:cdf_truncation_bound",
        "CDF truncation bound",
        "cdf-at-most-one cdf-truncation-sign cdf-truncation-bound",
        measured="rank-truncation",
    ),
    _entry("Remark 1", "The aperture bounds the effective rank", kind="remark", figures="Fig10"),
    _entry("eq:avg_bler_integral", "Average BLER"),
    _entry(
        "eq:linearized_Q",
        "Linearised Q function",
        "theta beta delta-l delta-h delta-l-sign",
        measured="linearised-q",
    ),
    _entry(
        "thm:closed_form_bler",
        "Theorem 1: the average BLER",
        "theorem-1-printed theorem-1-nonnegative theorem-1-negative theorem-1",
        kind="theorem",
        measured="linearised-q",
    ),
    _entry(
        "eq:closed_form_result",
        "Closed form of the BLER",
        "theorem-1-printed theorem-1 bler-product bler-product-printed",
    ),
    _entry("eq:proof_split", "Terms I, II and III", "term-1 term-2 h-function term-3"),
    _entry(
        "eq:cdf_asymp",
        "Asymptotic CDF and array gain",
        "array-gain cdf-high-snr cdf-below-asymptote",
    ),
    _entry(
        "cor:asymptotic",
        "Corollary 1: the BLER at high SNR",
        "hazard-bound pdf-below-asymptote corollary-1 diversity-order",
        kind="corollary",
        measured="bler-asymptote",
    ),
    _entry("eq:bler_asymptotic", "BLER asymptote", "corollary-1", measured="bler-asymptote"),
    _entry(
        "Remark 2",
        "Diversity against coding penalty",
        "diversity-order sensitivity-sign",
        kind="remark",
        figures="Remarks",
    ),
    _entry("eq:bler_inf_fpa", "BLER asymptote of a fixed antenna, the case M = 1", "corollary-1"),
    _entry(
        "prop:bler_boundary",
        "Proposition 2: the reliability threshold",
        "tau-bler sensitivity-sign",
        kind="proposition",
        measured="bler-threshold",
    ),
    _entry("eq:tau_bler_ineq", "Reliability threshold", "tau-bler", measured="bler-threshold"),
    _entry("eq:bler_ratio_substituted", "Ratio of the two asymptotes", "tau-bler"),
    _entry("eq:bler_ratio_simplified", "The ratio, rearranged", "tau-bler"),
    _entry(
        "eq:local_sensitivity_k", "Sensitivity exponent k", "sensitivity-integrand sensitivity-sign"
    ),
    _entry(
        "eq:penalty_ratio_model", "Local power law", "local-power-law", measured="local-power-law"
    ),
    _entry(
        "Remark 3",
        "A higher SNR allows a longer delay",
        "tau-bler-grows-with-snr sensitivity-sign",
        kind="remark",
    ),
    _entry("eq:rate_approximation", "Finite-blocklength rate, the model of the code"),
    _entry("eq:avg_rate_def", "Average rate", "rate-true-dispersion"),
    _entry(
        "eq:rate_decoupled",
        "Rate with the high-SNR dispersion",
        "dispersion-limit dispersion-bound theorem-2",
        measured="high-snr-dispersion",
    ),
    _entry(
        "thm:achievable_rate",
        "Theorem 2: the average rate",
        "capacity theorem-2 rate-low-snr",
        kind="theorem",
        measured="high-snr-dispersion",
    ),
    _entry(
        "eq:rate_closed_form", "Closed form of the rate", "theorem-2 capacity-product rate-product"
    ),
    _entry("eq:component_integral", "Capacity of one exponential density"),
    _entry("eq:int_steps", "The E1 identity", "e1-identity"),
    _entry(
        "cor:high_snr_rate",
        "Corollary 2: the rate at high SNR",
        "e1-small-argument rate-high-snr s-div-product",
        kind="corollary",
        measured="rate-asymptote",
    ),
    _entry("eq29", "Rate asymptote", "rate-high-snr", measured="rate-asymptote"),
    _entry(
        "Remark 4",
        "Diversity against the blocklength penalty; 1e-5 at 10 to 20 dB",
        "penalty-grows",
        kind="remark",
        figures="Remarks",
    ),
    _entry("eq:R_FAS_inf", "Rate asymptote of the FAS", "rate-high-snr"),
    _entry("eq:R_FPA_inf", "Rate asymptote of a fixed antenna", "s-div-one-printed s-div-one"),
    _entry(
        "prop:rate_operational_region",
        "Proposition 3: the rate threshold",
        "tau-rate-printed tau-rate-without-psi tau-rate",
        kind="proposition",
        measured="rate-threshold",
    ),
    _entry(
        "eq:tau_rate_inequality",
        "Rate threshold",
        "tau-rate-printed tau-rate",
        measured="rate-threshold",
    ),
    _entry("eq:rate_ineq_derivation_2", "The rate inequality, rearranged", "tau-rate-algebra"),
    _entry(
        "rem:physical_insights",
        "Remark 5: what limits the delay",
        "s-div-scaling tau-rate-falls-with-chi chi-grows-with-reliability",
        kind="remark",
        figures="Remarks",
        errata="s-div-unbounded",
    ),
    _entry("eq:opt_bler", "Problem P1"),
    _entry("eq:const_bler", "Feasible numbers of ports", "n-max n-max-zero-delay"),
    _entry("eq:opt_rate", "Problem P2"),
    _entry("eq:energy_model", "Energy of a block"),
    _entry("eq:ee_metric", "Energy efficiency", "energy-efficiency"),
    _entry("eq:c1_ee", "Feasible numbers of ports in P3", "n-max"),
    _entry("eq:c2_ee", "BLER constraint of P3"),
    _entry(
        "Remark 6",
        "The trend of energy efficiency",
        "power-grows-printed power-grows",
        kind="remark",
        figures="Remarks",
    ),
    _entry("prop:convexity_bler", "Proposition 4: the log-BLER", "log-bler", kind="proposition"),
    _entry("eq:bler_log_decomp", "Log-BLER decomposition", "log-bler"),
    _entry(
        "eq:rate_high_snr_decomp",
        "Rate decomposition",
        "rate-high-snr penalty-grows",
        errata="s-div-unbounded",
    ),
    _entry("Remark 7", "More ports first help and then harm", kind="remark", figures="Fig1 Fig2"),
    _entry(
        "alg:optimization",
        "Algorithm 1",
        "n-max n-max-zero-delay",
        kind="algorithm",
        errata="bler-constraint",
    ),
)
