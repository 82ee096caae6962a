import os
import secrets

import numpy as np
import psycopg
import pytest

from hdcdash.embeddings.minilm import files
from tests.postgres import MISSING, find_postgres, postgres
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
