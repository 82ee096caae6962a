import numpy as np
import pytest

from hdcdash.embeddings.minilm import files
from tests.support import sample


def pytest_sessionstart(session):
    """The tests use the real sentence model, so fetch it once, before any worker starts."""
    if not hasattr(session.config, "workerinput"):
        files.paths()


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(scope="session")
def flights():
    return sample("flights")


@pytest.fixture(scope="session")
def penguins():
    return sample("penguins")
