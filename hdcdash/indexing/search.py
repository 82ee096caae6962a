"""One predicate's rows, as an exact search of a store returns them."""

import numpy as np

from hdcdash.blocks import Progress, no_progress, part_of, slices
from hdcdash.embeddings.budget import Cost, Size, memory_budget
from hdcdash.embeddings.hrr.encoder import peak_bytes
from hdcdash.embeddings.recipe import Recipe
from hdcdash.embeddings.storage import Storage
from hdcdash.indexing.setups import Setup
from hdcdash.predicate import Predicate, passing
from hdcdash.stores.faiss_index import Index, use_one_thread
from hdcdash.table import Mask, Table


def stored_rows(
    table: Table,
    recipe: Recipe,
    storage: Storage,
    where: Predicate,
    progress: Progress = no_progress,
) -> Mask:
    """A mask of the rows that a store would return at the separating threshold.

    Only one block of rows is encoded at a time.
    """
    use_one_thread()
    setup = Setup(storage, recipe.dim)
    search = recipe.search(where, "separating", setup.storage)
    found = passing(search.plain, table)
    kept = np.flatnonzero(found)
    for block in slices(len(kept) if search.probes else 0, _rows_at_once(setup)):
        step = part_of(progress, block.start / len(kept), block.stop / len(kept))
        rows, index = kept[block], Index(setup.dim, setup.storage, None, len(kept))
        index.add(recipe.encode_rows(table.take(rows), setup.storage, progress=step))
        for probe in search.probes:
            found[np.delete(rows, index.above(probe.query, probe.cut)[0])] = False
    return found


def search_cost(table: Table, setup: Setup) -> Cost:
    block = Size.of(table, min(table.n_rows, _rows_at_once(setup)))
    a_row = setup.dim * (7 * block.n_pairs / block.n_rows + 0.3 * block.n_columns)
    peak = 3 * peak_bytes(block, setup.dim, setup.storage)  # with the index's copies
    return Cost(table.n_rows * (a_row / 1e9 + 3e-7 * block.n_columns), peak)


def _rows_at_once(setup: Setup) -> int:
    return min(50_000, memory_budget() // 100 // setup.bytes_a_row + 1)
