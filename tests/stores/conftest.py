import pytest


@pytest.fixture(params=["folder", "postgres"])
def place(request, tmp_path):
    if request.param == "folder":
        return str(tmp_path / "store")
    return request.getfixturevalue("schema_url")


@pytest.fixture(scope="session")
def birds(penguins):
    return penguins.to_frame().assign(id=[f"p{i}" for i in range(penguins.n_rows)])
