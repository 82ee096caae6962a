import numpy as np
import pytest
from numpy.linalg import norm
from pytest import approx
from scipy import stats

from hdcdash.blocks import nearest
from hdcdash.embeddings.hrr.algebra import bind, bundle, inverse, unbind
from hdcdash.embeddings.hrr.atoms import atoms


@pytest.mark.parametrize("d", [7, 8])
def test_bind_is_circular_convolution(rng, d):
    a, b = rng.standard_normal((2, d))
    summed = np.array([sum(a[j] * b[(k - j) % d] for j in range(d)) for k in range(d)])
    assert bind(a, b) == approx(summed / norm(summed))


def test_bundle_is_the_normalised_sum():
    assert bundle(np.array([[3.0, 0], [0, 4]])) == approx([0.6, 0.8])


def test_inverse_is_the_involution():
    assert inverse(np.arange(5)).tolist() == [0, 4, 3, 2, 1]


def test_binding_hides_a_value_and_unbinding_brings_it_back():
    role, value = atoms(["role", "value"], "value", dim=4096, seed=0)
    assert abs(bind(role, value) @ value) < 0.06
    assert unbind(bind(role, value), role) @ value == approx(2**-0.5, abs=0.05)


def test_atoms_are_uniform_on_the_sphere():
    drawn = atoms([str(i) for i in range(4000)], "value", dim=32, seed=0)
    assert norm(drawn, axis=1) == approx(1, abs=1e-6)
    cosines = (drawn[::2] * drawn[1::2]).sum(axis=1)
    assert stats.kstest((1 + cosines) / 2, stats.beta(15.5, 15.5).cdf).pvalue > 0.01


def test_an_atom_depends_on_its_seed_namespace_and_text_alone():
    [atom] = atoms(["x"], "value", dim=512, seed=1)
    assert np.array_equal(atom, atoms(["y", "x"], "value", dim=512, seed=1)[1])
    assert abs(atom @ atoms(["x"], "column", dim=512, seed=1)[0]) < 0.2
    assert abs(atom @ atoms(["x"], "value", dim=512, seed=2)[0]) < 0.2


def test_nearest_in_blocks_equals_one_search(rng):
    probes, candidates = rng.standard_normal((2, 50, 8)).astype("f4")
    found = nearest(probes, np.array_split(candidates, 7))
    assert found.tolist() == (probes @ candidates.T).argmax(axis=1).tolist()
