import os
import secrets

import numpy as np
import psycopg
import pytest

from hdcdash.text_models import minilm_files
from tests.postgres import MISSING, find_postgres, postgres
from tests.support import ROOT, sample
from tests.text_models.switching import FAKE, REAL, use_encoder


def pytest_configure(config):
    config.addinivalue_line("markers", "real_model: use the real sentence model, and not the fake")


def pytest_sessionstart(session):
    """Some tests use the real sentence model, so fetch it once, before any worker starts."""
    if not hasattr(session.config, "workerinput"):
        minilm_files.paths()


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    """Choose the test's sentence model, before any of its fixtures is made.

    A browser test's server is another process, which has the real model. A fixture that fits a
    model and outlives a test must serve only tests with the marker, or only tests without it.
    """
    is_in_a_browser = item.path.is_relative_to(ROOT / "tests/browser")
    use_encoder(REAL if is_in_a_browser or item.get_closest_marker("real_model") else FAKE)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(scope="session")
def flights():
    return sample("flights")


@pytest.fixture(scope="session")
def penguins():
    return sample("penguins")


@pytest.fixture(scope="session")
def database_url():
    if not find_postgres():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(MISSING)
    with postgres() as address:
        yield address


@pytest.fixture
def db(database_url):
    with psycopg.connect(database_url, autocommit=True) as connection:
        connection.execute("CREATE EXTENSION IF NOT EXISTS vector")
        with connection.transaction(force_rollback=True):
            yield connection


@pytest.fixture
def schema_url(database_url):
    """Of a schema that is this test's own."""
    schema = f"s{secrets.token_hex(4)}"
    with psycopg.connect(database_url, autocommit=True) as db:
        db.execute("CREATE EXTENSION IF NOT EXISTS vector")
        db.execute(f"CREATE SCHEMA {schema}")
    return f"{database_url}&options=-csearch_path%3D{schema},public"
