"""Tables that are named on the command line, for every visitor."""

import gzip

import pandas as pd
import pytest

from hdcdash import cli
from hdcdash.reading.samples import SAMPLES, SERVED
from hdcdash.ui import launch
from hdcdash.work.cache import CACHE
from tests.ui.driver import (
    click,
    edit,
    figures,
    metrics,
    open_page,
    predicate,
    type_predicate,
    upload,
    widget,
    words,
)

BIRDS = SAMPLES["penguins"].path.read_bytes()


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Run the command on files of these names. It returns the flags that Streamlit would get."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HDCDASH_MODELS", "")

    def run(*args, files=None):
        for name, content in (files or dict.fromkeys(args, BIRDS)).items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_bytes(content)
        flags = []
        monkeypatch.setattr(launch, "launch", flags.extend)
        assert cli.main(args) == 0
        return flags

    yield run
    SERVED.clear()


def test_files_and_streamlits_flags_come_in_any_order(start, capsys):
    files = {"a.csv": BIRDS, "8600": b"x,x\n1,2\n"}
    flags = start("--server.port", "8600", "a.csv", "--theme.font=a b", "8600", files=files)
    assert (flags, list(SERVED)) == (["--server.port", "8600", "--theme.font=a b"], ["a", "8600"])
    printed = capsys.readouterr().out
    assert "Every visitor can see a.csv (344 × 8), at ?sample=a" in printed
    assert SERVED["8600"].table.notes[0] in printed


def test_a_short_name_holds_no_path_and_takes_no_other_tables_place(start):
    names = [
        "x/My Birds (2).csv",
        "flights.csv",
        "x/b.csv",
        "b.tsv",
        "upload.csv",
        "é.csv",
        "+.csv",
    ]
    start(
        *names, "z.csv.gz", files=dict.fromkeys(names, BIRDS) | {"z.csv.gz": gzip.compress(BIRDS)}
    )
    assert list(SERVED) == ["my_birds_2", "flights_2", "b", "b_2", "upload_2", "é", "table", "z"]
    assert "5,000 rows" in words(open_page(sample="flights"))
    assert "344 rows" in words(open_page(sample="upload_2"))
    assert len(set(options := widget(open_page(), "source").options)) == len(options)


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("calibrat", "no command or file called 'calibrat'"),
        ("empty.csv", "couldn't read empty.csv"),
    ],
)
def test_a_file_that_cant_be_served_stops_the_start(start, capsys, name, says):
    with pytest.raises(SystemExit):
        start(name, files={"empty.csv": b""})
    assert says in capsys.readouterr().err


def test_every_visitor_opens_on_the_first_and_a_link_brings_back_its_view(start, tmp_path):
    start("class/birds.csv", "more.csv")
    (tmp_path / "class/birds.csv").unlink()
    CACHE.clear()
    lecturer = open_page()
    assert "344 rows × 8 columns of birds.csv" in words(lecturer)
    edit(type_predicate(edit(lecturer, "dim", 300), "sex = male and year > 2007"), "tau", 0.05)
    edit(edit(click(lecturer, "swap"), "split", True), "detail", "export")
    assert lecturer.query_params["sample"] in ("birds", ["birds"])
    student = open_page(**lecturer.query_params)
    assert (figures(student), metrics(student)) == (figures(lecturer), metrics(lecturer))
    assert words(student) == words(lecturer)
    assert "class" not in str(student.query_params) + words(student)


def test_no_link_can_name_a_path(start, tmp_path):
    start("birds.csv", files={"birds.csv": BIRDS, "secret.csv": b"pin\n1234\n"})
    for path in ("secret.csv", "secret", str(tmp_path / "secret.csv")):
        app = open_page(sample=path)
        assert "Ignored sample" in words(app)
        assert "of birds.csv" in words(app)


def test_removing_an_upload_leads_back_to_the_served_table(start):
    start("birds.csv")
    app = upload(open_page(), b"a,b\n1,2\n")
    app.session_state["tab"].visitor.clear()
    assert "of birds.csv" in words(app.run())


def test_links_keep_what_is_done_with_a_served_tables_vectors(start, rng):
    frame = pd.DataFrame(rng.standard_normal((60, 16))).add_prefix("dim_").assign(shop="a")
    start("v.csv", files={"v.csv": frame.to_csv(index=False).encode()})
    for button in ("use_vectors", "as_text"):
        app = click(open_page(), button)
        again = open_page(**app.query_params)
        assert (predicate(again), figures(again)) == (predicate(app), figures(app))
        assert "Ignored" not in words(again)


def test_a_users_own_table_gets_no_examples_about_ours(start):
    start("birds.csv")
    for app in (
        open_page("Compare", model="HRR 300"),
        upload(open_page("Compare", sample="penguins", model="HRR 300"), BIRDS),
    ):
        assert "planes" not in words(app)
    assert "table of planes" in words(open_page("Compare", sample="penguins", model="HRR 300"))
