"""The algebra of holographic reduced representations, on the last axis. Shapes broadcast."""

import numpy as np
from scipy.fft import irfft, rfft

from hdcdash.vectors import Vectors, normalize


def bind(a: Vectors, b: Vectors, out: Vectors | None = None) -> Vectors:
    """Circular convolution, scaled to unit length."""
    return normalize(irfft(rfft(a) * rfft(b), n=a.shape[-1]), out)


def bundle(vectors: Vectors) -> Vectors:
    """The sum of (..., n, dim) over n, scaled to unit length."""
    return normalize(vectors.sum(axis=-2))


def inverse(a: Vectors) -> Vectors:
    """The involution (a₀, a_{d−1}, …, a₁), an approximate inverse under binding."""
    return np.roll(a[..., ::-1], 1, axis=-1)


def unbind(bound: Vectors, a: Vectors) -> Vectors:
    """A noisy copy of whatever `bound` holds bound to `a`."""
    return bind(bound, inverse(a))


def in_own_bands(roles: Vectors) -> Vectors:
    """The m roles made orthogonal: role j keeps only its phases, on frequencies k ≡ j (mod m).

    Binding multiplies spectra, so whatever is bound to two such roles is exactly orthogonal.
    """
    spectra = rfft(roles)
    owns = np.arange(spectra.shape[1]) % len(roles) == np.arange(len(roles))[:, np.newaxis]
    return normalize(irfft(owns * np.exp(1j * np.angle(spectra)), n=roles.shape[1]))
