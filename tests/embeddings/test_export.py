import io
import json
import subprocess
import sys
import zipfile

import numpy as np
import pyarrow.parquet as pq
import pytest
from gensim.models import KeyedVectors
from pytest import approx

from hdcdash import HRR, EmbDI, Predicate, PredicateError, Recipe
from hdcdash.embeddings import export
from hdcdash.embeddings.hrr.atoms import atoms, splitmix64
from hdcdash.reading.samples import SAMPLES
from tests.support import ROOT, table_of

STORED = ROOT / "tests/stored/recipe-1"


@pytest.mark.parametrize(
    ("text", "namespace", "dim", "seed", "first_two_and_last"),
    [
        ("UA", "value", 512, 0, [0.0072391, 0.0323681, -0.0337959]),
        ("carrier", "column", 300, 0, [-0.0580755, -0.0628624, 0.0263146]),
        ("", "value", 33, 7, [-0.102384, 0.0955486, -0.040945]),
        ("Zoë", "value", 1024, 4294967295, [-0.0604608, -0.011113, -0.0025492]),
    ],
)
def test_atoms_never_change(text, namespace, dim, seed, first_two_and_last):
    [atom] = atoms([text], namespace, dim=dim, seed=seed)
    assert atom[[0, 1, -1]] == approx(first_two_and_last, abs=1e-6)


def test_splitmix64_gives_its_reference_outputs():
    [words] = splitmix64(np.array([0], np.uint64), 2).tolist()
    assert words == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]


@pytest.mark.parametrize("roles", ["random", "orthogonal"])
def test_a_recipe_stored_in_version_1_gives_the_same_vectors(penguins, tmp_path, roles):
    recipe = Recipe.load(STORED / f"{roles}.json")
    assert recipe.encode_rows(penguins)[:5] == approx(np.load(STORED / f"{roles}.npy"), abs=1e-6)
    recipe.save(tmp_path / "again.json")
    assert Recipe.load(tmp_path / "again.json") == recipe
    thresholds = json.loads((STORED / f"{roles}.json").read_text())["thresholds"]
    assert recipe.advised_threshold("sex = a and island = b") == approx(thresholds["equalities"][1])
    assert (recipe.where, recipe.tau) == ("sex = 'male'", 0.4)


@pytest.mark.parametrize("roles", ["random", "orthogonal"])
def test_rows_encoded_in_separate_processes_equal_rows_encoded_together(penguins, tmp_path, roles):
    model = HRR.fit(penguins, dim=300, seed=5, roles=roles)
    model.recipe.save(tmp_path / "recipe.json")
    header, *rows = SAMPLES["penguins"].path.read_bytes().splitlines(keepends=True)
    code = (
        "import hdcdash, sys; table = hdcdash.read_table(sys.stdin.buffer); "
        "sys.stdout.buffer.write(hdcdash.Recipe.load(sys.argv[1]).encode_rows(table).tobytes())"
    )
    command = [sys.executable, "-c", code, tmp_path / "recipe.json"]
    parts = [
        subprocess.run(
            command, input=b"".join([header, *part]), capture_output=True, cwd=ROOT
        ).stdout
        for part in (rows[:7], rows[7:])
    ]
    assert b"".join(parts) == model.vectors.tobytes()


def test_a_recipe_needs_its_columns():
    with pytest.raises(PredicateError, match="no column “island”"):
        Recipe.load(STORED / "random.json").encode_rows(table_of(species=["x"]))


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"version": 4}, "upgrade"),
        ({"format": "x"}, "format"),
        ({"dim": "9"}, "dim must"),
        ({"columns": "ab"}, "list of names"),
    ],
)
def test_a_bad_recipe_is_refused(tmp_path, change, says):
    path = tmp_path / "recipe.json"
    path.write_text(json.dumps(json.loads((STORED / "random.json").read_text()) | change))
    with pytest.raises(ValueError, match=says):
        Recipe.load(path)


def test_npy_and_parquet_hold_the_vectors_with_their_row_numbers(penguins):
    table = penguins.sample(20, seed=0)
    vectors = HRR.fit(table, dim=32).vectors
    archive = zipfile.ZipFile(io.BytesIO(export.npy_zip(vectors, table.row_numbers, "HRR 32", {})))
    assert np.array_equal(np.load(archive.open("vectors.npy")), vectors)
    assert np.array_equal(np.load(archive.open("rows.npy")), table.row_numbers)
    stored = pq.read_table(io.BytesIO(export.parquet(vectors, table.row_numbers, "HRR 32")))
    assert stored.to_pydict() == {"row": table.row_numbers.tolist(), "vector": vectors.tolist()}
    manifest = {"format": "hdcdash-vectors", "version": 1, "model": "HRR 32"}
    assert (
        json.loads(stored.schema.metadata[b"hdcdash"])
        == json.load(archive.open("export.json"))
        == manifest
    )


def test_embdi_exports_every_node_in_word2vec_format(tmp_path):
    table = table_of(**{"a b": ["x y", "", "x y"]})
    model, where = EmbDI.fit(table, dim=32), Predicate.parse("""  "a b" = 'x y'  """)
    (path := tmp_path / "w.bin").write_bytes(model.exports(table.row_numbers)["word2vec.bin"]())
    loaded = KeyedVectors.load_word2vec_format(path, binary=True)
    assert loaded.index_to_key == [
        "row:1",
        "row:2",
        "row:3",
        "value:a%20b=x%20y",
        "value:a%20b=",
        "column:a%20b",
    ]
    assert loaded.similarity("row:2", "value:a%20b=x%20y") == approx(
        model.scores(where)[1], abs=1e-5
    )
