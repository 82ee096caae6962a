"""The one table inside a zip or a tar."""

import io
import re
import tarfile
import zipfile
from collections.abc import Mapping

from hdcdash.reading import limits
from hdcdash.table import TableError
from hdcdash.text import listed, quoted

_NO_TABLE = re.compile(
    r"(?i)(^|/)(__MACOSX/|\.[^/.])|(/|\.(pdf|md|html?|docx?|json|xml|png|jpe?g))$"
)
# Files that describe the data, and are read only if the archive has no other table. A name that
# only starts like one of them, such as licensed_bars.csv, doesn't match.
_ABOUT = re.compile(
    r"(?i)(^|/)(metadata_[^/]*|read_?me(\.\w+)?|(read_?me|licen[cs]e|copying)[^/.]*(\.txt|\.rtf)?)$"
)
_PLAINLY_ABOUT = re.compile(r"(?i)(^|/)(read_?me|licen[cs]e|copying)(\.txt|\.rtf)?$")


def from_zip(data: bytes) -> tuple[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sizes = {member.filename: member.file_size for member in archive.infolist()}
        with archive.open(name := _only_table(sizes, "zip")) as file:
            return name, file.read(sizes[name])


def from_tar(data: bytes) -> tuple[str, bytes]:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        name = _only_table(
            {member.name: member.size for member in archive if member.isfile()}, "tar"
        )
        file = archive.extractfile(name)
        return name, file.read() if file else b""


def _only_table(sizes: Mapping[str, int], kind: str) -> str:
    names = [x for x in sizes if not _NO_TABLE.search(x) and not _PLAINLY_ABOUT.search(x)]
    names = [name for name in names if not _ABOUT.search(name)] or names
    # A .json file beside a table describes that table. Alone, it may be JSON Lines.
    names = names or [x for x in sizes if x.endswith(".json") and not _NO_TABLE.search(x[:-5])]
    if len(names) != 1:
        held = listed([*map(quoted, names)] or ["no table"])
        raise TableError(
            f"This {kind} archive holds {held}. We read one that has a single table, so unpack it."
        )
    limits.check_bytes(sizes[names[0]], " once decompressed")
    return names[0]
