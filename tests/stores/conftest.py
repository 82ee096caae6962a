import secrets

import psycopg
import pytest


@pytest.fixture
def address(database_url):
    """Of a schema that is this test's own."""
    schema = f"s{secrets.token_hex(4)}"
    with psycopg.connect(database_url, autocommit=True) as db:
        db.execute("CREATE EXTENSION IF NOT EXISTS vector")
        db.execute(f"CREATE SCHEMA {schema}")
    return f"{database_url}&options=-csearch_path%3D{schema},public"


@pytest.fixture(params=["folder", "postgres"])
def place(request, tmp_path):
    if request.param == "folder":
        return str(tmp_path / "store")
    return request.getfixturevalue("address")


@pytest.fixture(scope="session")
def birds(penguins):
    return penguins.to_frame().assign(id=[f"p{i}" for i in range(penguins.n_rows)])
