"""Implementations as a reader of the paper would write them, sharing no code with the project."""

import math
from itertools import combinations

import numpy as np
from scipy.integrate import quad
from scipy.linalg import toeplitz
from scipy.special import erfc, exp1, j0, ndtri

NODES, WEIGHTS = np.polynomial.legendre.leggauss(200)


def eigenvalues(N, W, eta):
    lam = np.linalg.eigvalsh(toeplitz(j0(2 * np.pi * np.linspace(0, W, N))))[::-1]
    return lam[: np.searchsorted(np.cumsum(lam) / N, eta) + 1]


def ramp(L, D):
    theta = 2 ** (D / L) - 1
    beta = math.sqrt(L / (2 * math.pi * (2 ** (2 * D / L) - 1)))
    return theta, beta, theta - 1 / (2 * beta), theta + 1 / (2 * beta)


def subsets(lam):
    for k in range(1, len(lam) + 1):
        for subset in combinations((1 / lam).tolist(), k):
            yield (-1) ** (k + 1), sum(subset)


def product_cdf(x, gamma, lam):
    return np.prod(-np.expm1(-np.multiply.outer(x, 1 / (gamma * lam))), axis=-1)


def sound_bler(snr_db, N, W, L_tot=500, tau=2, D=256, eta=0.99):
    _, beta, low, high = ramp(L_tot - N * tau, D)
    half = (high - max(low, 0)) / 2
    cdf = product_cdf(high - half + half * NODES, 10 ** (snr_db / 10), eigenvalues(N, W, eta))
    return beta * half * (cdf @ WEIGHTS)


def printed_bler(snr_db, N, W, L_tot=500, tau=2, D=256, eta=0.99):
    gamma = 10 ** (snr_db / 10)
    theta, beta, low, high = ramp(L_tot - N * tau, D)
    terms = list(subsets(eigenvalues(N, W, eta)))

    def F(x):
        return 1 - sum(sign * math.exp(-Xi * x / gamma) for sign, Xi in terms)

    def H(y, Xi):
        return math.exp(-Xi * y / gamma) * (y + gamma / Xi)

    moments = sum(sign * (H(low, Xi) - H(high, Xi)) for sign, Xi in terms)
    return F(low) + (0.5 + beta * theta) * (F(high) - F(low)) - beta * moments


def true_q_bler(snr_db, N, W):
    gamma, lam, L = 10 ** (snr_db / 10), eigenvalues(N, W, 0.99), 500 - 2 * N

    def integrand(x):
        score = (math.log1p(x) - 256 / L * math.log(2)) * math.sqrt(L / (1 - (1 + x) ** -2))
        hazard = np.exp(-x / (gamma * lam)) / (gamma * lam) / -np.expm1(-x / (gamma * lam))
        return erfc(score / math.sqrt(2)) / 2 * product_cdf(x, gamma, lam) * hazard.sum()

    return quad(integrand, 0, 2, points=[0.01, 0.1, 0.44], epsabs=0, epsrel=1e-9)[0]


def printed_rate(snr_db, N, W, L_tot=500, tau=2, epsilon=1e-5):
    signs, Xi = np.transpose(list(subsets(eigenvalues(N, W, 0.99))))
    x = Xi / 10 ** (snr_db / 10)
    return (signs @ (np.exp(x) * exp1(x)) + ndtri(epsilon) / math.sqrt(L_tot - N * tau)) / np.log(2)
