"""A store's keys are text. This checks those that are added, and reads those to be removed."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from hdcdash.stores.escaping import escaped, unescaped
from hdcdash.table import Table, TableError
from hdcdash.text import as_text, clean, counted, listed, quoted

_WHOLE_NUMBER = re.compile(r"\+?(-?)0*([0-9]+)(?:[.,]0+)?")
_WIDEST_PADDING = 20
_N_SAMPLED = 200  # how many keys of a batch are also looked up in their rarer spellings
_EXACT_FLOATS = 2**53


def check_keys(table: Table, name: str) -> None:
    keys = table.column(name)
    for value, fault, most in (("", "is missing", 0), (keys.values[0], "repeats", 1)):
        if keys.count(value) > most:
            numbers = table.row_numbers[keys.equals(value)]
            rows = listed([f"{number:,}" for number in numbers.tolist()])
            which = f" {quoted(value)}" if value else ""
            raise TableError(
                f"The key{which} {fault} in {quoted(name)}, in row{'s' * (len(numbers) > 1)} "
                f"{rows}. Each row needs one of its own. Nothing was added."
            )


def stored_twins(
    keys: Sequence[str], present: Callable[[Sequence[str]], set[str]]
) -> dict[str, str]:
    """The keys that the store has only in another spelling, each mapped to that spelling.

    An example is 1 for 1.0. `present` looks escaped keys up in the store.
    """
    step, own = -(-len(keys) // _N_SAMPLED), set(keys)
    respelt = {
        escaped(spelling): escaped(key)
        for i, key in enumerate(keys)
        for spelling in _spellings(key, with_rare_ones=i % step == 0)
        if spelling not in own
    }
    twins = {respelt[stored]: stored for stored in sorted(present(list(respelt)))}
    replacing = present(list(twins))
    return {unescaped(key): unescaped(twin) for key, twin in twins.items() if key not in replacing}


def twins_doubt(twins: Mapping[str, str]) -> str:
    key, twin = next(iter(twins.items()))
    others = f", and so do {counted(len(twins) - 1, 'more key')}" if len(twins) > 1 else ""
    return (
        f"The new key {quoted(key)} differs only in spelling from the stored {quoted(twin)}"
        f"{others}. Keys are text, so the store keeps both rows. To replace a row, spell its key "
        "as it is stored."
    )


def unremoved_doubt(twins: Mapping[str, str]) -> str:
    key, twin = next(iter(twins.items()))
    return f"No row has the key {quoted(key)}. Keys are text, so the row with {quoted(twin)} stays."


def keys_in(given: object, column: str) -> list[str]:
    """The keys that a caller means: one, several, what a search found, or rows with the key."""
    if isinstance(given, Table):
        given = given.select([name for name in given.columns if name == column]).to_frame()
    if isinstance(given, tuple) and hasattr(given, "_asdict"):  # as `itertuples` gives a row
        given = given._asdict()
    if isinstance(given, pd.DataFrame | pd.Series | Mapping):
        names = given.keys()
        if "key" in names and ("score" in names or column not in names):
            given = given["key"]
        elif column in names:
            given = given[column]
        elif isinstance(given, pd.DataFrame):
            raise ValueError(
                f"To remove a table's rows, it needs the store's key, {quoted(column)}, or the "
                "column “key” that a search returns. Nothing was removed."
            )
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        given = [given]
    return [*map(_key_text, given)]


def _key_text(key: object) -> str:
    is_several = isinstance(key, Iterable) and not isinstance(key, str | bytes)
    if is_several or isinstance(key, bool | np.bool_) or key is None:
        raise TypeError(
            f"Expected keys as text or numbers, not {type(key).__name__}. Nothing was removed."
        )
    if isinstance(key, float | np.floating) and not abs(float(key)) < _EXACT_FLOATS:
        raise ValueError(
            f"The float {key} is no exact key. Give it as text or a whole number. Nothing was "
            "removed."
        )
    return clean(as_text(key))


def _spellings(key: str, *, with_rare_ones: bool) -> list[str]:
    """Other spellings of this key, to or from which a data frame or a spreadsheet may change it."""
    if not (number := _WHOLE_NUMBER.fullmatch(key)):
        return [key.lower(), key.upper()] if with_rare_ones else []
    plain = number[1] + number[2]
    spellings = [plain, f"{plain}.0"]
    if with_rare_ones:
        padded = map(plain.zfill, range(len(plain) + 1, _WIDEST_PADDING + 1))
        spellings += [f"{plain}.00", f"{plain},0", f"{plain},00", f"+{plain}", *padded]
    return spellings
