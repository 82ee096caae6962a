"""What a store says of itself, and how users' names and text are kept in it."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from hdcdash.embeddings.hrr.recipe import Recipe, recipe_from, recipe_json
from hdcdash.embeddings.hrr.storage import Storage
from hdcdash.embeddings.hybrid.recipe import HybridRecipe
from hdcdash.text import folded, listed, quoted

FORMAT, VERSION = "hdcdash-store", 2  # version 1 is a zip of scripts, which run by themselves

MARK = "\uffff"  # no character, so it can stand before the code of what a database can't hold
_UNFIT = re.compile("[\0\ud800-\udfff\uffff]")


@dataclass(frozen=True)
class Header:
    recipe: Recipe
    storage: Storage
    key: str

    @cached_property
    def plain(self) -> dict[str, str]:
        """The columns that are kept as cells too, each with its name in the database."""
        recipe = self.recipe
        own = recipe.meaning if isinstance(recipe, HybridRecipe) and not recipe.model else None
        return {
            name: "_".join([f"c{i}", *re.findall("[a-z0-9]+", folded(name))])[:40]
            for i, name in enumerate(self.columns, 1)
            if name != own
        }

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys([*self.recipe.columns, self.key]))

    def to_json(self) -> str:
        recipe = json.loads(recipe_json(self.recipe, self.storage))
        own = {"key": self.key, "storage": self.storage, "recipe": recipe}
        return json.dumps({"format": FORMAT, "version": VERSION, **own})

    @classmethod
    def from_json(cls, text: str) -> Self:
        try:
            content = json.loads(text)
            if (content["format"], content["version"]) != (FORMAT, VERSION):
                raise ValueError(
                    f"it is {content['format']!r}, version {content['version']!r}, so upgrade "
                    "hdcdash"
                )
            recipe = recipe_from(json.dumps(content["recipe"]).encode(), "its recipe")
            return cls(recipe, content["storage"], content["key"])
        except (ValueError, KeyError, TypeError) as error:
            raise ValueError(f"Can't open this store: {error}.") from error

    def check(self, other: "Header") -> None:
        """That both give the same vectors. A recipe's tuning may differ."""
        ours, theirs = self._facts(), other._facts()
        names = [name for name in ours if name in theirs and ours[name] != theirs[name]]
        said = [f"its {name} is {ours[name]!r}, not {theirs[name]!r}" for name in names]
        if self.recipe.columns != other.recipe.columns:
            difference = columns_difference(self.recipe.columns, other.recipe.columns)
            said.append(f"your recipe {difference or 'has its columns in another order'}")
        if said:
            raise ValueError(
                f"This store was made otherwise: {'; '.join(said)}. Open it with no recipe, key "
                "or storage, or make a new one elsewhere."
            )

    def _facts(self) -> dict[str, Any]:
        recipe = self.recipe
        facts = {"key": self.key, "storage": self.storage, "method": "HRR"}
        names = ["dim", "seed", "roles"]
        if isinstance(recipe, HybridRecipe):
            weights = dict(zip(recipe.filters, recipe.weights, strict=True))
            facts |= {"method": "Hybrid", "list of filters and weights": str(weights)}
            names += ["meaning", "model"]
        return facts | {name: getattr(recipe, name) for name in names}


def columns_difference(wanted: Sequence[str], given: Sequence[str]) -> str:
    """The rest of a sentence, or nothing."""
    parts = {
        "lacks {}": [name for name in wanted if name not in given],
        "has {}, which the store has not": [name for name in given if name not in wanted],
    }
    said = (text.format(listed([*map(quoted, names)])) for text, names in parts.items() if names)
    return ", and ".join(said)


def escaped(text: str) -> str:
    return _UNFIT.sub(lambda found: f"{MARK}{ord(found[0]):04x}", text)


def all_escaped(texts: Sequence[str]) -> Sequence[str]:
    return [*map(escaped, texts)] if _UNFIT.search("".join(texts)) else texts


def unescaped(text: str) -> str:
    if MARK not in text:
        return text
    return re.sub(f"{MARK}(....)", lambda found: chr(int(found[1], 16)), text)
