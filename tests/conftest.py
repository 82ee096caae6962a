import numpy as np
import pytest

from tests.support import sample


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(scope="session")
def flights():
    return sample("flights")


@pytest.fixture(scope="session")
def penguins():
    return sample("penguins")
