import pytest

from hdcdash import Hybrid, Recipe, calibrate, cli
from tests.calibration.shop import as_csv, shop

TABLE, QUERIES = shop()


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(table, queries, *flags):
        for name, frame in (("table.csv", table), ("queries.csv", queries)):
            (tmp_path / name).write_bytes(as_csv(frame.reset_index(drop=True)))
        status = cli.main(["calibrate", "table.csv", "queries.csv", *flags])
        return status, "".join(capsys.readouterr())

    return run


def test_it_writes_the_librarys_recipe(run):
    status, said = run(TABLE, QUERIES, "--filters", "lang", "--wrong", "0.1")
    found = calibrate(Hybrid.fit(TABLE, "v", ["lang"]), QUERIES, "v", "topic", ["lang"], 0.1)
    assert (status, Recipe.load("recipe.json")) == (0, found.recipe)
    assert f"Answer above τ = {found.tau:.3f}. With 90% confidence at most 10 queries" in said


def test_a_check_passes_on_fresh_queries_and_fails_on_a_changed_table(run):
    run(TABLE, QUERIES)
    check = ("--check", "recipe.json")
    assert run(TABLE, shop(seed=1)[1], *check)[0] == 0
    status, said = run(TABLE[:80], QUERIES, *check)
    assert (status, "Right answers have fallen" in said) == (1, True)
    status, said = run(TABLE.assign(topic=TABLE.topic.shift(1, fill_value="x")), QUERIES, *check)
    assert (status, "Wrong answers have risen" in said) == (1, True)


def test_a_check_notices_a_few_lost_answers_in_the_same_queries_but_not_in_others(run):
    run(TABLE, QUERIES)
    status, said = run(TABLE[12:], QUERIES, "--check", "recipe.json")
    assert (status, "of the same queries" in said) == (1, True)
    assert run(TABLE[12:], QUERIES[::-1], "--check", "recipe.json")[0] == 0


def test_it_suggests_a_filter_that_both_tables_have(run):
    assert "Both tables have “lang”" in run(TABLE, QUERIES)[1]
    assert "Both tables" not in run(TABLE, QUERIES, "--filters", "lang")[1]


def test_it_refuses_to_overwrite_another_file_and_to_go_without_answers(run):
    assert "is no recipe" in run(TABLE, QUERIES, "--out", "table.csv")[1]
    assert "Name it with --answer" in run(TABLE, QUERIES.drop(columns="topic"))[1]
