"""Compare: the current table and predicate under several methods and dimensions at once."""

from hdcdash.ui.opening import page_imports

with page_imports():
    from hdcdash.ui.builder import builder
    from hdcdash.ui.compare.choice import methods_choice
    from hdcdash.ui.compare.panels import answers_panel, compared_models, projections_panel
    from hdcdash.ui.compare.sentence_model import examples, meant_control
    from hdcdash.ui.frame import frame

with frame("Compare", section=methods_choice) as tab:
    is_answerable = builder(tab, may_fold=True, has_truth=bool(tab.where.similar))
    examples(tab)
    meant_control(tab)
    if (models := compared_models(tab)) and is_answerable:
        answers_panel(tab, models)
        projections_panel(tab, models)
