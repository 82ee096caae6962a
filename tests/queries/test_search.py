from hdcdash.queries.search import search, told_apart
from tests.support import table_of


def test_the_closest_values_come_first_and_then_the_commonest():
    names = [
        "Magnolan",
        "Magnolan",
        "Magnolan",
        "Jo Nolan",
        "Christopher Nolan",
        "Christopher Nolan",
        "NOLAN",
        "Zoë",
    ]
    domain = table_of(a=names).column("a").domain
    assert search(domain, "Nolan", 9) == ["NOLAN", "Christopher Nolan", "Jo Nolan", "Magnolan"]
    assert (search(domain, "nolan chris", 9), search(domain, "zoe", 9)) == (
        ["Christopher Nolan"],
        ["Zoë"],
    )


def test_long_values_show_where_they_differ():
    labels = told_apart(
        [f"{'the same start ' * 40}{word}{' and more' * 40}" for word in ("red", "blue")]
    )
    assert ["red" in labels[0], "blue" in labels[1], max(map(len, labels)) < 160] == [True] * 3
