"""What a store says of itself: its recipe, key and storage form, and how its cells are read."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Self

from hdcdash.embeddings.recipe import Recipe
from hdcdash.embeddings.recipe_files import DAMAGE, recipe_from
from hdcdash.embeddings.storage import Storage
from hdcdash.stores.readings import Histories, History
from hdcdash.text import folded, listed, quoted

# Version 1 is a zip of scripts, which run by themselves. Version 2 has no readings, and its first
# write records them.
FORMAT, VERSION, _VERSIONS = "hdcdash-store", 3, (2, 3)
DAMAGED = "Can't open this store"


@dataclass(frozen=True)
class Header:
    recipe: Recipe
    storage: Storage
    key: str

    @cached_property
    def plain(self) -> dict[str, str]:
        """The columns that are kept as cells too, each with its name in the database."""
        return {
            name: "_".join([f"c{i}", *re.findall("[a-z0-9]+", folded(name))])[:40]
            for i, name in enumerate(self.columns, 1)
            if name not in self.recipe.columns_without_cells
        }

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys([*self.recipe.columns, self.key]))

    def to_json(self) -> str:
        recipe = json.loads(self.recipe.to_json(self.storage))
        own = {"key": self.key, "storage": self.storage, "recipe": recipe, "readings": {}}
        return json.dumps({"format": FORMAT, "version": VERSION, **own})

    @classmethod
    def from_json(cls, text: str) -> Self:
        with _damage():
            content = json.loads(text)
            if content["format"] != FORMAT or content["version"] not in _VERSIONS:
                raise ValueError(
                    f"it is {content['format']!r}, version {content['version']!r}, so upgrade "
                    "hdcdash"
                )
            recipe = recipe_from(json.dumps(content["recipe"]).encode(), "its recipe")
            recipe.check_storage(content["storage"])
            if not isinstance(content["key"], str):
                raise ValueError(f"its key is {content['key']!r}, and no column's name")
            return cls(recipe, content["storage"], content["key"])

    def differences(self, other: "Header") -> str:
        """The ways in which the other header's vectors would differ from these, in words.

        The text is empty if there are none. A recipe's tuning makes no difference.
        """
        ours, theirs = self._facts(), other._facts()
        names = [name for name in ours if name in theirs and ours[name] != theirs[name]]
        said = [f"its {name} is {ours[name]!r}, not {theirs[name]!r}" for name in names]
        if self.recipe.columns != other.recipe.columns:
            difference = columns_difference(self.recipe.columns, other.recipe.columns)
            said.append(f"your recipe {difference or 'has its columns in another order'}")
        return "; ".join(said)

    def _facts(self) -> dict[str, Any]:
        return {"key": self.key, "storage": self.storage, **self.recipe.facts()}


def columns_difference(wanted: Sequence[str], given: Sequence[str]) -> str:
    """The end of a sentence that says which columns are missing or extra, or "" if none is."""
    parts = {
        "lacks {}": [name for name in wanted if name not in given],
        "has {}, which the store has not": [name for name in given if name not in wanted],
    }
    said = (text.format(listed([*map(quoted, names)])) for text, names in parts.items() if names)
    return ", and ".join(said)


def histories_in(text: str) -> Histories | None:
    """The readings in a header's text. None for format version 2, which kept none."""
    with _damage():
        content = json.loads(text)
        if content["version"] == 2:
            return None
        return {name: History.from_json(each) for name, each in content["readings"].items()}


def with_histories(text: str, histories: Histories) -> str:
    """A header's text with these readings, and so in the current format version."""
    readings = {name: asdict(each) for name, each in histories.items() if each != History()}
    return json.dumps(json.loads(text) | {"version": VERSION, "readings": readings})


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        fault = f"its header lacks {error}" if isinstance(error, KeyError) else str(error)
        raise ValueError(f"{DAMAGED}: {fault.rstrip('.')}.") from error
