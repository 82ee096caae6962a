"""EmbDI's view of a table: a graph of rows, columns and values, and random walks on it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import NDArray

from hdcdash.blocks import Progress, no_progress
from hdcdash.table import Rows, Table

if TYPE_CHECKING:  # importing networkx here would slow every opening of the dashboard
    import networkx as nx


def value_starts(table: Table) -> list[int]:
    """The number of each column's first value node, followed by that of the first column node.

    Nodes are numbered rows first, then each column's values, then the columns.
    """
    sizes = [table.n_rows, *(len(column.values) for column in table.cells)]
    return [int(start) for start in np.cumsum(sizes)]


def table_graph(table: Table, progress: Progress = no_progress) -> "nx.Graph[int]":
    """The table's graph, which joins each (column, value) node to its column and to its rows."""
    import networkx as nx

    *starts, first_column = value_starts(table)
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(range(first_column + table.n_columns))
    for j, (start, column) in enumerate(zip(starts, table.cells, strict=True)):
        graph.add_edges_from(enumerate((column.codes + start).tolist()))
        graph.add_edges_from((first_column + j, start + i) for i in range(len(column.values)))
        progress((j + 1) / table.n_columns)
    return graph


@dataclass(frozen=True, eq=False)
class Walker:
    """A graph in CSR form, so that many walks can take each step at once."""

    offsets: NDArray[np.integer]
    neighbours: NDArray[np.integer]
    degrees: NDArray[np.integer]

    @classmethod
    def on(cls, graph: "nx.Graph[int]") -> Self:
        import networkx as nx

        adjacency = nx.to_scipy_sparse_array(graph, weight=None, format="csr")
        return cls(adjacency.indptr, adjacency.indices, np.diff(adjacency.indptr))

    def walk(self, starts: Rows, length: int, rng: np.random.Generator) -> Rows:
        """A random walk from each start, as node numbers of shape (len(starts), length).

        Each step goes to a neighbour chosen uniformly.
        """
        steps: list[NDArray[np.integer]] = [starts]
        for _ in range(length - 1):
            here = steps[-1]
            steps.append(self.neighbours[self.offsets[here] + rng.integers(self.degrees[here])])
        return np.stack(steps, axis=1)
