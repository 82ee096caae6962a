"""Random lives of a store, each set against a plain dictionary of its rows."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)
from pytest import approx

from hdcdash import open_store
from hdcdash.embeddings.hrr.recipe import HRRRecipe
from tests.stores import places
from tests.support import seeded

RECIPE = HRRRecipe(("colour", "noise"), 64, 0, "random")
COLUMNS = ["id", "colour", "noise"]
SEEDS, SIZES, HANDLES = st.integers(0, 2**16), st.sampled_from([1, 7, 100]), st.sampled_from([0, 1])


def life_of(place, index):
    class Life(RuleBasedStateMachine):
        """Two handles are open. A row's `noise` is a number, spelt in English or in German."""

        def __init__(self):
            super().__init__()
            places.drop(place)
            self.rows, self.backup = {}, None
            self.stores = [self.opened(), self.opened()]

        def opened(self):
            return open_store(place, RECIPE, "id", index=index, effort=index and 1000)

        def write(self, handle, keys, seed):
            rng = np.random.default_rng(seed)
            numbers = (rng.integers(10, 99, len(keys)) * 10 + 1) / 100
            numbers[1::5] = 1.125  # which only the rest of its batch tells from a thousand
            texts = [f"{x:g}".replace(".", ",."[seed % 2]) for x in numbers]
            colours = rng.choice(["red", "blue", ""], len(keys))
            frame = pd.DataFrame(zip(keys, colours, texts, strict=True), columns=COLUMNS)
            self.stores[handle].add(frame)
            vectors = RECIPE.encode_rows(frame)
            self.rows |= dict(zip(keys, zip(vectors, colours, numbers, strict=True), strict=True))

        @initialize(seed=SEEDS)
        def start(self, seed):
            self.add(0, 100, seed)
            self.search(0, 5, "")

        @rule(handle=HANDLES, n=SIZES, seed=SEEDS)
        def add(self, handle, n, seed):
            numbers = np.random.default_rng(seed).choice(400, n, replace=False)
            self.write(handle, [f"k{number}" for number in numbers], seed)

        @precondition(lambda self: self.rows)
        @rule(handle=HANDLES, seed=SEEDS)
        def replace_all(self, handle, seed):
            self.write(handle, list(self.rows), seed)

        @rule(handle=HANDLES, n=SIZES, seed=SEEDS)
        def remove(self, handle, n, seed):
            keys = np.random.default_rng(seed).permutation(sorted(self.rows))[:n].tolist()
            assert self.stores[handle].remove([*keys, "nobody"]) == len(keys)
            self.rows = {key: row for key, row in self.rows.items() if key not in keys}

        @rule(handle=HANDLES)
        def reopen(self, handle):
            self.stores[handle].close()
            self.stores[handle] = self.opened()
            self.search(handle, 5, "")

        @rule()
        def back_up(self):
            places.back_up(place)
            self.backup = dict(self.rows)

        @precondition(lambda self: self.backup is not None)
        @rule(n=SIZES, seed=SEEDS)
        def restore_and_go_on(self, n, seed):
            places.restore(place)
            self.rows = dict(self.backup)
            self.add(0, n, seed)

        @rule(n=SIZES, seed=SEEDS)
        def rebuild(self, n, seed):
            places.drop(place)
            self.rows, self.stores[0] = {}, self.opened()
            self.add(0, n, seed)

        @rule(
            handle=HANDLES,
            k=st.sampled_from([None, 5, 500]),
            also=st.sampled_from(["", " and noise < 5", " and noise not between 3 and 8"]),
        )
        def search(self, handle, k, also):
            def passes(number):
                return number < 5 if "<" in also else not (also and 3 <= number <= 8)

            store, query = self.stores[handle], RECIPE.encode("colour = red")
            scores = {key: row[0] @ query for key, row in self.rows.items() if passes(row[2])}
            best = sorted((x for x in scores.values() if k or x > 0.45), reverse=True)[:k]
            found = store.search(f"colour = red{also}", **({"k": k} if k else {"tau": 0.45}))
            assert found["score"].tolist() == approx(
                [scores[key] for key in found["key"]], abs=1e-5
            )
            assert found["score"].tolist() == approx(best, abs=2e-5)
            empty = {key for key, row in self.rows.items() if not row[1]}
            assert set(store.search("colour in ('')")["key"]) == empty
            assert len(store) == len(self.rows)

        def teardown(self):
            for handle, store in enumerate(self.stores):
                self.search(handle, 5, "")
                store.close()

    return Life


def live(place, index):
    limits = settings(seeded, max_examples=15, stateful_step_count=20, phases=[Phase.generate])
    run_state_machine_as_test(life_of(place, index), settings=limits)


@pytest.mark.parametrize("index", [None, "hnsw", "ivf", "bits first"])
def test_a_folder_holds_what_a_dictionary_does(tmp_path, index):
    live(str(tmp_path / "store"), index)


@pytest.mark.parametrize("index", [None, "hnsw"])
def test_postgres_holds_what_a_dictionary_does(schema_url, index):
    live(schema_url, index)
