"""Which of a table's columns says most about what its rows mean."""

from hdcdash.table import Table
from hdcdash.values.scales import kind_of
from hdcdash.values.vectors import vector_columns


def likely_meaning(table: Table) -> str:
    """A column of vectors, or else the one with the most distinct text."""
    if own := vector_columns(table):
        return max(own, key=own.__getitem__)
    domains = table.without_lists.domains
    longest_first = sorted(domains, key=lambda name: -domains[name].n_characters[0])
    return next((name for name in longest_first if not kind_of(domains[name])), table.columns[0])
