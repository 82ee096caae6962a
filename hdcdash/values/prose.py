"""Which of a table's columns says most about what its rows mean."""

from hdcdash.table import Table
from hdcdash.values.scales import kind_of
from hdcdash.values.vectors import vector_columns

_FEWEST_WORDS, _N_SAMPLED = 4, 500


def likely_meaning(table: Table) -> str:
    """The column likeliest to hold the rows' meaning.

    It is the column with the longest vectors, or else the one with the most distinct text.
    """
    if own := vector_columns(table):
        return max(own, key=own.__getitem__)
    return likely_words(table) or table.columns[0]


def likely_searched(table: Table) -> str:
    """The column likeliest to be searched by meaning.

    It is that of `likely_meaning`, except that a FAQ with no vectors is searched by its questions,
    and not by its longer answers.
    """
    named = (name for name in table.columns if name.casefold() in ("question", "questions"))
    return likely_meaning(table) if vector_columns(table) else next(named, likely_meaning(table))


def likely_words(table: Table) -> str | None:
    """The column with the most distinct text, of those that hold no vectors, numbers or dates."""
    own, domains = vector_columns(table), table.without_lists.domains
    longest_first = sorted(domains, key=lambda name: -domains[name].n_characters[0])
    return next((x for x in longest_first if x not in own and not kind_of(domains[x])), None)


def free_text_column(table: Table) -> str | None:
    """A column of sentences that seldom repeat, if it holds most of the table's distinct text."""
    if not (name := likely_words(table)):
        return None
    domains = table.without_lists.domains
    values = domains[name].values
    is_most = 2 * domains[name].n_characters[0] > sum(x.n_characters[0] for x in domains.values())
    sample = values[:: len(values) // _N_SAMPLED + 1]
    are_sentences = 2 * sum(map(is_sentence, sample)) > len(sample)
    return name if is_most and are_sentences and 2 * len(values) > table.n_rows else None


def is_sentence(text: str) -> bool:
    """Has the text too many words for a search of exactly those words to find anything?"""
    return len(text.split(maxsplit=_FEWEST_WORDS)) >= _FEWEST_WORDS
