"""Random variates for the kernels.

Numba calls a NumPy Generator through a pointer and cannot inline it, which costs more than the rest of a
round. The state here is four words of xoshiro256++ (Blackman and Vigna), seeded by NumPy's SeedSequence.
"""

import math

import numpy as np

from cvartheory.interface.checks import Array
from cvartheory.workers.jit import compiled, compiled_inline, compiled_without_allocation

U = np.uint64


def _ziggurat(layers: int = 1024) -> Array:
    """The right edges of `layers` strips of equal area under exp(−x²/2), from the base up."""

    def edges(r: float) -> list[float]:
        area = r * math.exp(-r * r / 2) + math.sqrt(math.pi / 2) * math.erfc(r / math.sqrt(2))
        found = [area / math.exp(-r * r / 2), r]
        while len(found) <= layers and (height := math.exp(-(found[-1] ** 2) / 2) + area / found[-1]) < 1:
            found.append(math.sqrt(-2 * math.log(height)))
        return found

    low, high = 3.0, 5.0
    while low < (middle := (low + high) / 2) < high:
        low, high = (low, middle) if len(edges(middle)) > layers else (middle, high)
    return np.array([*edges(high)[:layers], 0.0])


_EDGE = _ziggurat()
_HEIGHT = np.exp(-(_EDGE**2) / 2)


@compiled_inline
def _bits(rng: Array) -> np.uint64:
    a, b, c, d = rng[0], rng[1], rng[2], rng[3]
    total = a + d
    c ^= a
    d ^= b
    rng[0], rng[1], rng[2], rng[3] = a ^ d, b ^ c, c ^ (b << U(17)), (d << U(45)) | (d >> U(19))
    return ((total << U(23)) | (total >> U(41))) + a


@compiled_inline
def uniform(rng: Array) -> float:
    """Uniform on [0, 1)."""
    return float(np.int64(_bits(rng) >> U(11))) * 2.0**-53


@compiled_without_allocation
def _normal_edge(rng: Array, layer: np.uint64, x: float) -> float:
    """The ziggurat's rare cases: the tail, and a strip's overhang. NaN means draw again."""
    if layer == 0:
        while True:
            beyond = -math.log1p(-uniform(rng)) / _EDGE[1]
            if -2 * math.log1p(-uniform(rng)) > beyond * beyond:
                return math.copysign(_EDGE[1] + beyond, x)
    height = _HEIGHT[layer] + uniform(rng) * (_HEIGHT[layer + U(1)] - _HEIGHT[layer])
    return x if height < math.exp(-x * x / 2) else math.nan


@compiled_inline
def normal(rng: Array) -> float:
    """A standard normal, by the ziggurat method."""
    while True:
        word = _bits(rng)
        layer = word & U(1023)
        x = (float(np.int64(word) >> 11) + 0.5) * 2.0**-52 * _EDGE[layer]
        if abs(x) < _EDGE[layer + U(1)]:
            return x
        x = _normal_edge(rng, layer, x)
        if not math.isnan(x):
            return x


@compiled_inline
def gamma_spread(shape: float) -> float:
    """The constant that `gamma_with` needs for this shape."""
    return 1 / math.sqrt(9 * shape - 3)


@compiled_inline
def gamma_with(rng: Array, shape: float, spread: float) -> float:
    """Gamma(shape) for shape ≥ 1, by Marsaglia and Tsang's method.

    The log of the acceptance rate is 3d·(log(1 + w) − w + w²/2 − w³/3) ≥ −(3d/4)·w⁴/min(1, 1 + w),
    a squeeze that tightens as the shape grows.
    """
    d = shape - 1 / 3
    while True:
        w = spread * normal(rng)
        v, square, u = 1 + w, w * w, uniform(rng)
        if u * min(v, 1.0) > 0.75 * d * square * square:
            return d * v * v * v
        if v > 0 and math.log1p(-u) < 3 * d * (math.log1p(w) - w + square / 2 - square * w / 3):
            return d * v * v * v


@compiled_inline
def gamma(rng: Array, shape: float) -> float:
    """Gamma(shape) for shape ≥ 1."""
    return gamma_with(rng, shape, gamma_spread(shape))


@compiled_without_allocation
def _rare_binomial(rng: Array, n: float, p: float) -> float:
    """Inversion, for n·p < 10."""
    odds, first = p / (1 - p), math.exp(n * math.log1p(-p))
    while True:
        u, mass, k = uniform(rng), first, 0.0
        while u >= mass > 0:
            u -= mass
            k += 1
            mass *= odds * (n - k + 1) / k
        if mass > 0:
            return k


@compiled_inline
def _stirling_rest(k: float) -> float:
    """log k! − (k + ½)·log(k + 1) + (k + 1) − log √(2π)."""
    if k < 30:
        return _STIRLING[int(k)]
    inverse = 1 / (k + 1)
    square = inverse * inverse
    return (1 / 12 - (1 / 360 - (1 / 1260 - square / 1680) * square) * square) * inverse


_STIRLING = np.array(
    [math.lgamma(k + 1) - (k + 0.5) * math.log(k + 1) + k + 1 - math.log(2 * math.pi) / 2 for k in range(30)]
)


@compiled_without_allocation
def _log_mass_ratio(n: float, p: float, k: float) -> float:
    """The log of the binomial mass at k over that at the mode."""
    m = math.floor((n + 1) * p)
    return (
        (m + 0.5) * math.log((m + 1) / (k + 1))
        + (n - m + 0.5) * math.log((n - m + 1) / (n - k + 1))
        + (k - m) * math.log(p * (n - k + 1) / ((1 - p) * (k + 1)))
        + (_stirling_rest(m) + _stirling_rest(n - m) - _stirling_rest(k) - _stirling_rest(n - k))
    )


@compiled_inline
def binomial(rng: Array, n: float, chance: float) -> float:
    """Binomial(n, chance) for n up to about 1e9, by Hörmann's transformed rejection (BTRS)."""
    p = min(chance, 1 - chance)
    if p <= 0:
        k = 0.0
    elif n * p < 10:
        k = _rare_binomial(rng, n, p)
    else:
        sd = math.sqrt(n * p * (1 - p))
        b = 1.15 + 2.53 * sd
        a = -0.0873 + 0.0248 * b + 0.01 * p
        while True:
            u, v = uniform(rng) - 0.5, uniform(rng)
            edge = 0.5 - abs(u)
            k = np.floor((2 * a / edge + b) * u + n * p + 0.5)
            if edge >= 0.07 and v * b <= 0.92 * b - 4.2:
                break
            height = v * (2.83 + 5.1 / b) * sd / (a / (edge * edge) + b)
            if 0 <= k <= n and math.log(height) <= _log_mass_ratio(n, p, k):
                break
    return k if p == chance else n - k


@compiled
def binomial_cdfs(rows: int, p: float) -> Array:
    """P(Binomial(n, p) ≤ j) for j < n < `rows`, at place n(n − 1)/2 + j, by Pascal's rule."""
    cdfs = np.empty(rows * (rows - 1) // 2)
    for n in range(1, rows):
        here, above = n * (n - 1) // 2, (n - 1) * (n - 2) // 2
        for j in range(n):
            same, one_less = cdfs[above + j] if j < n - 1 else 1.0, cdfs[above + j - 1] if j else 0.0
            cdfs[here + j] = (1 - p) * same + p * one_less
    return cdfs


@compiled_without_allocation
def huge_binomial(rng: Array, n: float, p: float) -> float:
    """Binomial(n, p) for any n, with no normal approximation.

    The i-th lowest of n uniforms is Beta(i, n + 1 − i). With i near n·p, what is left to count on one side
    of it has a mean near √(n·p), so a few steps reach a small problem.
    """
    total, sign = 0.0, 1.0
    while True:
        if p > 0.5:
            total, sign, p = total + sign * n, -sign, 1 - p
        if n <= 1e6 or n * p < 10:
            return total + sign * binomial(rng, n, p)
        i = np.floor(n * p)
        part = gamma(rng, i)
        pivot = part / (part + gamma(rng, n + 1 - i))
        if pivot <= p:
            total, n, p = total + sign * i, n - i, (p - pivot) / (1 - pivot)
        else:
            total, sign, n, p = total + sign * (i - 1), -sign, i - 1, (pivot - p) / pivot


@compiled_inline
def geometric(rng: Array, p: float) -> float:
    """The number of trials up to and with the first success. It is infinite at p = 0."""
    return np.floor(math.log1p(-uniform(rng)) / math.log1p(-p)) + 1 if p > 0 else math.inf
