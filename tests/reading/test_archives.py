import io
import tarfile
import zipfile

import pytest

from hdcdash import TableError, read_table
from hdcdash.reading import limits
from tests.support import cells

CSV = b"a,b\n1,2\n"


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(f"./{name}")
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


@pytest.mark.parametrize("pack", [zipped, tarred])
@pytest.mark.parametrize("name", ["licensees.csv", "data/Licences 2024.csv", "readme_stats.csv"])
def test_the_one_table_is_found_beside_what_describes_it(pack, name):
    files = {"LICENSE": b"MIT", "README_en.txt": b"Hello", f"._{name}": b"\0", name: CSV}
    assert cells(read_table(pack(files))) == [["a", "b"], ["1", "2"]]


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_two_tables_or_too_large_a_one_are_refused(pack, monkeypatch):
    with pytest.raises(TableError, match=r"archive holds .*a.csv.* and .*licences.csv"):
        read_table(pack({"a.csv": CSV, "licences.csv": CSV}))
    monkeypatch.setattr(limits, "MAX_BYTES", 50_000)
    with pytest.raises(TableError, match="over the limit"):
        read_table(pack({"a.csv": CSV * 10_000}))
