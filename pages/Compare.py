"""Compare: the current table and predicate under several methods and dimensions at once."""

from hdcdash.ui.builder import builder
from hdcdash.ui.compare import (
    answers_panel,
    compared_models,
    projections_panel,
    zero_match_panel,
)
from hdcdash.ui.frame import frame

scene = frame("Compare", embeddings="several")
builder(scene)

if models := compared_models(scene):
    zero_match_panel(scene, models)
    answers_panel(scene, models)
    projections_panel(scene, models)
