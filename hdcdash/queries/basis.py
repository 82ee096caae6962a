"""Where an answer's threshold comes from, in the words of both Explore and a notebook."""

from hdcdash.embeddings.base import RULE, Embedding
from hdcdash.queries.answer import N_FIRST_ROWS, N_FITTING_PREDICATES, Answer
from hdcdash.text import counted
from hdcdash.thresholds.threshold import Rule


def threshold_idea(model: Embedding, answer: Answer, *, is_marked: bool = False) -> str:
    """A few sentences in Markdown on what each name for a threshold on the charts means."""
    source = answer.default.source
    if lines := answer.lines:
        expected, (n_equal, n_unequal) = f"**{lines.expected:.3f}**", answer.where.shape
        if lines.formula:
            equal = f", e = {n_equal} of them =," if n_unequal else ""
            conditions = counted(len(answer.where), "condition")
            expected = (
                f"**{lines.formula} = {lines.expected:.3f}**, for n = {conditions}{equal} on "
                f"m = {len(model.columns)} columns"
            )
        advice = f"The **advised** τ, **{lines.advised:.3f}**, leaves room for noise."
        if lines.advised == 0:
            advice = "The **advised** τ is **0**, since a row with a margin above 0 passes."
        return f"A match is **expected** to score {expected}. {advice}".replace("**-", "**−")
    if source == "theory":
        return f"The **advised τ** comes from {model.name}'s own theory."
    if source == "typed":
        return f"**{model.name} has no theory** of a match's score, so the only τ is yours."
    if source == "fitted":
        return (
            f"**{model.name} has no theory** of a match's score. So its **fitted τ** is the one "
            f"that did best on the true answers of up to {N_FITTING_PREDICATES} predicates like "
            "this one."
        )
    if is_marked:
        text = "Your marks move τ"
    elif source == "best":
        text = "The **best τ** is the one with the highest F1 on your ground truth"
    else:
        text = f"The **starting τ** just keeps up to {N_FIRST_ROWS} rows, and their ties"
    return f"No theory gives a τ for meaning, and this one is **for this query alone**. {text}."


def departures_of(model: Embedding, answer: Answer, rule: Rule) -> list[str]:
    """A note in Markdown on each way that this answer departs from the paper, with its price."""
    found = [text] if (text := model.departure(answer.where)) else []
    if rule != RULE.paper and answer.lines:
        same = "" if answer.has_two_thresholds else " Here it is the same as the advised threshold."
        found.append(RULE.departure(rule) + same)
    chosen = model.choices.items()
    return [*found, *(option.departure(value) for option, value in chosen if value != option.paper)]
