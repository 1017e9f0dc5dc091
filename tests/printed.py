"""The formulas as Huang et al. print them, written out literally to serve as oracles.

They overflow, and divide by k_d and ζ, so they work only for moderate values. Pass
`lib=mpmath` for as many digits as wanted.
"""

import math

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq


class Printed:
    def __init__(self, scenario, w, lib=math):
        number = getattr(lib, "mpf", float)
        self.lib = lib
        for name in ("r_R", "r_0", "r_T", "k_d", "k_f", "D_v"):
            setattr(self, name, number(getattr(scenario, name)))
        self.D, self.w = number(scenario.D_sigma), number(w)
        self.gap = self.r_0 - self.r_R
        self.epsilon = self.gap / lib.sqrt(4 * self.D)
        self.gamma = (self.w * self.r_R + self.D) / (self.D * self.r_R)
        self.zeta = self.gamma**2 * self.D - self.k_d
        self.varpi = self.gamma * lib.sqrt(self.D)
        self.beta = self.gap * lib.sqrt(self.k_d / self.D)

    def h_full(self, t):
        m = self.lib
        spread = self.gap / m.sqrt(4 * m.pi * self.D * t**3)
        return self.r_R / self.r_0 * spread * m.exp(-(self.epsilon**2) / t - self.k_d * t)

    def h_u(self, t):
        m = self.lib
        free = m.exp(-(self.epsilon**2) / t - self.k_d * t) / m.sqrt(m.pi * self.D * t)
        return self.r_R * self.w / self.r_0 * (free - self.gamma * self.xi_1(t, self.gap))

    def H_u(self, t):
        m, gamma, beta = self.lib, self.gamma, self.beta
        a, b = self.epsilon / m.sqrt(t), m.sqrt(self.k_d * t)
        ratio = gamma**2 * m.sqrt(self.D / self.k_d)
        late = m.exp(beta) * m.erfc(a + b)
        alpha_1 = (m.exp(-beta) * m.erfc(a - b) - late) / (2 * m.sqrt(self.k_d * self.D))
        psi_1 = 2 * gamma * self.xi_1(t, self.gap)
        psi_2 = (ratio - gamma) * m.exp(-beta) * m.erf(a - b)
        psi_2 -= (ratio + gamma) * (m.exp(-beta) - late)
        alpha_2 = (psi_1 - psi_2) / (2 * self.zeta) - gamma * m.exp(-beta) / self.zeta
        return self.r_R * self.w / self.r_0 * (alpha_1 - alpha_2)

    def H_u_limit(self):
        m = self.lib
        factor = self.gamma - m.sqrt(self.k_d / self.D)
        return self.r_R * self.w * factor / (self.r_0 * self.zeta) * m.exp(-self.beta)

    def xi_1(self, t, z):
        m = self.lib
        argument = self.varpi * m.sqrt(t) + z / m.sqrt(4 * self.D * t)
        return m.exp(self.gamma * z + self.zeta * t) * m.erfc(argument)

    def xi_2(self, t, z):
        m = self.lib
        root_k, decay = m.sqrt(self.k_d), z * m.sqrt(self.k_d / self.D)
        a, b = z / m.sqrt(4 * self.D * t), m.sqrt(self.k_d * t)
        bracket = (self.varpi - root_k) * m.erf(a - b)
        bracket -= (self.varpi + root_k) * (1 - m.exp(2 * decay) * m.erfc(a + b))
        return self.xi_1(t, z) - m.exp(-decay) * (bracket / (2 * root_k) + 1)

    def _across_shell(self, xi):
        scale = self.r_R * self.w / (2 * self.r_T * self.r_0)
        return scale * (xi(self.gap - self.r_T) - xi(self.gap + self.r_T))

    def h_s(self, t):
        return self._across_shell(lambda z: self.xi_1(t, z))

    def H_s(self, t):
        return self._across_shell(lambda z: self.xi_2(t, z)) / self.zeta

    def H_mf_limit(self):
        m = self.lib
        factor = (self.varpi / m.sqrt(self.k_d) - 1) / self.zeta
        return factor * self._across_shell(lambda z: m.exp(-z * m.sqrt(self.k_d / self.D)))

    def modes(self, count):
        """The decay rates D_v λ_n² of the series for f_r, and their coefficients."""
        B = self.k_f * self.r_T / self.D_v
        x = np.array(
            [
                brentq(
                    lambda x: x * math.cos(x) + (B - 1) * math.sin(x),
                    n * math.pi + 1e-6,
                    (n + 1) * math.pi,
                    xtol=1e-15,
                )
                for n in range(count)
            ]
        )
        lam = x / self.r_T
        weights = 4 * self.r_T**2 * self.k_f * lam**3 / (2 * x - np.sin(2 * x)) * np.sin(x) / x
        return self.D_v * lam**2, weights

    def f_r(self, t, modes):
        rates, weights = modes
        return float(weights @ np.exp(-rates * t))

    def mf_terms(self, t, modes):
        """The terms of the series for h_MF, each with its two integrals ς_1."""

        def varsigma_1(rate, z):
            def integrand(u):
                spread = self.varpi * math.sqrt(t - u) + z / math.sqrt(4 * self.D * (t - u))
                return math.exp(-(self.zeta + rate) * u) * math.erfc(spread)

            return quad(integrand, 0, t, epsabs=0, epsrel=1e-8, limit=200)[0]

        return np.array(
            [
                weight
                * self._across_shell(
                    lambda z, rate=rate: (
                        math.exp(self.gamma * z + self.zeta * t) * varsigma_1(rate, z)
                    )
                )
                for rate, weight in zip(*modes, strict=True)
            ]
        )

    def h_mf(self, t, modes):
        """The series alternates and converges slowly, so its partial sums are averaged."""
        sums = np.cumsum(self.mf_terms(t, modes))[-12:]
        while len(sums) > 1:
            sums = (sums[1:] + sums[:-1]) / 2
        return float(sums[0])
