"""The public names, which the package hands on. docs/api.md describes each."""

from hdcdash import __version__, theory
from hdcdash.calibration.api import best_answers
from hdcdash.embeddings.embdi.model import EmbDI
from hdcdash.embeddings.hrr.model import HRR
from hdcdash.embeddings.hybrid.model import Hybrid
from hdcdash.embeddings.minilm.model import MiniLM
from hdcdash.embeddings.recipe import Recipe
from hdcdash.matching.api import match
from hdcdash.notebook.calibrating import calibrate
from hdcdash.notebook.exploring import explore
from hdcdash.planning.api import plan
from hdcdash.predicate import Predicate, PredicateError
from hdcdash.reading import read_table
from hdcdash.stores.opening import open_store
from hdcdash.table import DataWarning, Table, TableError
from hdcdash.thresholds.tuning import tune

__all__ = [
    "HRR",
    "DataWarning",
    "EmbDI",
    "Hybrid",
    "MiniLM",
    "Predicate",
    "PredicateError",
    "Recipe",
    "Table",
    "TableError",
    "__version__",
    "best_answers",
    "calibrate",
    "explore",
    "match",
    "open_store",
    "plan",
    "read_table",
    "theory",
    "tune",
]
