from hdcdash.values.spellings import merge_variants, near_values, variants
from tests.support import cells, table_of


def test_variants_differ_by_case_or_number_spelling_alone():
    table = table_of(a=["ua", "UA", "UA", "7", "7.0", "+7", "7,00", "007", "70", "1", "1,000"])
    assert variants(table.column("a")) == [["UA", "ua"], ["7", "7.0", "+7", "7,00"]]


def test_merging_takes_the_commonest_spelling_in_the_named_columns():
    table = table_of(a=["x", "X", "X"], b=["y", "Y", "Y"])
    assert cells(merge_variants(table, ["a"]))[1:] == [["X", "y"], ["X", "Y"], ["X", "Y"]]


def test_near_values(penguins):
    assert near_values("Gentoo!!!!", penguins.column("species")) == []
    assert near_values("adelei", penguins.column("species")) == ["Adelie"]
    assert near_values("strap", penguins.column("species")) == ["Chinstrap"]
    assert near_values("2008.0", penguins.column("year")) == ["2008"]
