"""Python that finds the page's rows again, from the exported files."""

from hdcdash import theory
from hdcdash.embeddings.base import Tuning
from hdcdash.embeddings.hrr.recipe import Recipe
from hdcdash.metrics import TIE

NO_SEARCH = (
    "**No vector search finds these rows.** Nearest-value scoring compares each row with every "
    "value of a column, so an index such as FAISS can't serve it. The vectors still serve `=` and "
    "`!=` under the other scorings. For this predicate, use `select` in Python."
)

_OPENING = """\
# Needs hdcdash, which brings FAISS: in its folder, pip install .
import faiss
import hdcdash
import numpy as np

recipe = hdcdash.Recipe.load("recipe.json")
index = faiss.IndexFlatIP(recipe.dim)
index.add(np.load("vectors.npy"))

def search(where, cut):
    \"""By how much each row's score passes the cut, where it does.\"""
    _, scores, positions = index.range_search(recipe.encode(where)[None], cut)
    return dict(zip(positions, scores - cut))

"""
_CLOSING = """\
rows = np.load("rows.npy")[sorted(found)]  # numbered as on the page
print(len(rows), "rows:", rows.tolist())
"""


def snippet(recipe: Recipe, tuning: Tuning) -> str:
    if tuning.k:
        tau = f"recipe.tau - {10 * TIE:g}  # just under the page's top {tuning.k}"
    elif not tuning.rule:
        tau = f"recipe.tau  # yours: {tuning.tau:.3f}"
    elif recipe.scoring != "bundle":
        tau = "recipe.tau  # the advised threshold, which for a margin is 0"
    else:
        tau = f'recipe.threshold(recipe.where, rule="{tuning.rule}")'
    lines = [f"tau = {tau}"]
    if recipe.scoring == "bundle":
        lines.append("found = search(recipe.where, tau)")
    else:
        lines += [
            f"cut = {theory.condition_cut(len(recipe.columns), recipe.roles)!r}",
            "each = [",
            *(
                f"    search({str(c)!r}, tau {'-' if c.negated else '+'} cut),"
                for c in tuning.where.conditions
            ),
            "]",
            "found = {i: min(x[i] for x in each) for i in set(each[0]).intersection(*each)}",
        ]
    if tuning.k:
        lines += [
            "# Scores this close to the last are ties, of which the earlier rows win.",
            f"last = sorted(found.values())[-{tuning.k}]",
            f"near = [i for i in found if found[i] >= last - {TIE:g}]",
            f"found = sorted(near, key=lambda i: (found[i] <= last + {TIE:g}, i))[:{tuning.k}]",
        ]
    return _OPENING + "\n".join(lines) + "\n" + _CLOSING
