"""HRR's projection: a cell is decoded as the table's value that is nearest to the row's vector."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hdcdash.blocks import blocks, nearest, on_threads, slices
from hdcdash.embeddings.hrr.algebra import bind, unbind
from hdcdash.embeddings.hrr.encoder import Encoder
from hdcdash.vectors import Vectors


@dataclass(frozen=True, eq=False)
class Codebook:
    """Every value of the table. Their atoms are drawn when projection first needs them."""

    encoder: Encoder
    values: tuple[str, ...]
    # The codebook of a wider table, whose values start with these and whose atoms this one shares.
    wider: "Codebook | None" = None

    @cached_property
    def atoms(self) -> Vectors:
        if self.wider:
            return self.wider.atoms[: len(self.values)]
        atoms = np.empty((len(self.values), self.encoder.dim), np.float32)

        def draw(block: slice) -> None:
            atoms[block] = self.encoder.value_atoms(self.values[block])

        on_threads(draw, blocks(*atoms.shape))
        return atoms

    def decode(self, vectors: Vectors, columns: Sequence[str]) -> list[list[str]]:
        """For each column, the value that each row vector seems to hold."""
        roles = [self.encoder.role(column) for column in columns]
        atoms = [self.atoms[block] for block in slices(len(self.values), 2048)]
        if self.encoder.roles == "orthogonal":
            # An atom's length within the column's band varies, so compare normalised pairs.
            winners = [nearest(vectors, (bind(role, block) for block in atoms)) for role in roles]
        else:  # one pass over the atoms serves every column
            probes = unbind(vectors, np.stack(roles)[:, np.newaxis]).reshape(-1, self.encoder.dim)
            winners = np.split(nearest(probes, atoms), len(roles))
        return [[self.values[i] for i in each.tolist()] for each in winners]
