"""`hdcdash.open_store`, which opens or makes a store in a folder or in PostgreSQL."""

from contextlib import suppress
from numbers import Integral
from os import PathLike
from pathlib import Path

from hdcdash.embeddings.recipe import Recipe
from hdcdash.embeddings.storage import Storage
from hdcdash.predicate import PredicateError, find_column
from hdcdash.stores.addresses import is_address
from hdcdash.stores.backend import Backend
from hdcdash.stores.faiss_index import INDEXES
from hdcdash.stores.folder import Folder, file_of
from hdcdash.stores.header import Header, histories_in
from hdcdash.stores.store import Store
from hdcdash.text import clean, quoted

DEFAULT_NAME = "hdcdash"
INSTALL_DRIVER = 'pip install "psycopg[binary]"'


def open_store(
    place: str | PathLike[str],
    recipe: Recipe | None = None,
    key: str | None = None,
    storage: Storage | None = None,
    *,
    name: str = DEFAULT_NAME,
    index: str | None = None,
    effort: int | None = None,
) -> Store:
    """Open the store in a folder, or at a PostgreSQL address. A recipe and a key can make one.

    A recipe, key or storage that is given must agree with the store's own. An approximate `index`
    is used only by the `Store` that this call returns.
    """
    if recipe is not None and not isinstance(recipe, Recipe):
        raise TypeError(f"Expected a Recipe, such as model.recipe, not {type(recipe).__name__}.")
    if effort is not None and not (index and isinstance(effort, Integral) and effort > 0):
        raise ValueError(f"effort must be a whole number from 1, with an index, not {effort!r}.")
    if not (isinstance(name, str) and name and name.isprintable()):
        raise ValueError(f"name must be some printable text, not {name!r}.")
    backend = _backend(place, name)
    try:
        if (text := backend.find()) is None:
            if not (recipe and key):
                raise ValueError(
                    f"There is no store called {quoted(name)} there. To make one, give a recipe "
                    "and a key: the column that tells the rows apart."
                )
            new = _checked(recipe, storage or "float32", key, index)
            # Read the header back first, so that no store is made that couldn't be opened.
            backend.create(Header.from_json(new.to_json()), index)
            text = backend.find()
        found = Header.from_json(text or "")
        header = _checked(recipe or found.recipe, storage or found.storage, key or found.key, index)
        if differences := found.differences(header):
            raise ValueError(
                f"This store was made with other settings: {differences}. Open it with no recipe, "
                "key or storage, or make a new one elsewhere."
            )
        histories_in(text or "")  # raises if the stored readings are damaged
        backend.prepare(header, index)
    except BaseException:
        backend.close()
        raise
    return Store(backend, header, index, effort and int(effort), has_own_recipe=bool(recipe))


def _checked(recipe: Recipe, storage: Storage, key: str, index: str | None) -> Header:
    recipe.check_storage(storage)
    try:
        key = find_column(key, recipe.columns)
    except PredicateError:
        key = clean(key)
    header = Header(recipe, storage, key)
    if key not in header.plain:
        raise ValueError(f"{quoted(key)} holds the vectors, so it can't be the key.")
    if index not in (None, *INDEXES):
        raise ValueError(f"index must be 'hnsw', 'ivf' or 'bits first', not {index!r}.")
    if index and storage not in ("float32", "float16"):
        raise ValueError(f"An approximate index takes float32 or float16, and this is {storage}.")
    if index == "bits first" and not (recipe.suits_bits_first and storage == "float32"):
        raise ValueError("'bits first' takes HRR with random roles, as float32.")
    return header


def _backend(place: str | PathLike[str], name: str) -> Backend:
    """The back end for a folder or a PostgreSQL address.

    No message repeats the place, which may hold a password.
    """
    text = str(Path(place)) if isinstance(place, PathLike) else place
    if not isinstance(text, str):
        raise TypeError(f"Expected a folder or an address, not {type(place).__name__}.")
    # Version 0.4 took an address like dbname=x for a folder, and a store that it made there opens.
    if isinstance(place, str) and is_address(text) and not _holds_a_store(text, name):
        try:
            from hdcdash.stores.postgres import Postgres
        except ImportError:
            raise ImportError(f"PostgreSQL needs its driver: {INSTALL_DRIVER}") from None
        return Postgres(text, name)
    if not text or "password=" in text or text.find(":/") > 1:
        raise ValueError(
            "A store's place is a folder, or a PostgreSQL address: postgresql://… or dbname=…."
        )
    return Folder(file_of(Path(text).expanduser().absolute(), name))


def _holds_a_store(folder: str, name: str) -> bool:
    with suppress(OSError, ValueError):
        return file_of(Path(folder), name).is_file()
    return False
