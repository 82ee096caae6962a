"""Which legacy code page a file is in. chardet ranks them, but a table may give it only a few
words, so a reading that looks garbled goes behind those that don't."""

import codecs
import re
import unicodedata
from itertools import islice, pairwise

import chardet

_GUESSED = {
    "cp1252": "Windows-1252 (Western European)",
    "cp1250": "Windows-1250 (Central European)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "cp1253": "Windows-1253 (Greek)",
    "cp1254": "Windows-1254 (Turkish)",
    "cp1255": "Windows-1255 (Hebrew)",
    "cp1256": "Windows-1256 (Arabic)",
    "cp1257": "Windows-1257 (Baltic)",
    "cp874": "Windows-874 (Thai)",
    "cp932": "Shift-JIS (Japanese)",
    "gb18030": "GBK (Simplified Chinese)",
    "cp950": "Big5 (Traditional Chinese)",
    "cp949": "CP949 (Korean)",
    "mac-roman": "Mac Roman",
    "cp850": "DOS 850 (Western European)",
}
ENCODINGS = (
    {"utf-8": "UTF-8", "utf-16-le": "UTF-16 LE", "utf-16-be": "UTF-16 BE"}
    | _GUESSED
    | {
        "cp1258": "Windows-1258 (Vietnamese)",
        "cp866": "DOS 866 (Cyrillic)",
        "koi8-r": "KOI8-R (Cyrillic)",
        "euc_jp": "EUC-JP (Japanese)",
    }
)
_WESTERN = "àâæçéèêëîïôœùûü äöüßé éëèïöüá áéíñóúü áâãàçéêíóôõú àèéìòù æøåäöé äöõüšž áéíóúæö"
# The accented letters of each language that a Latin code page serves.
_ALPHABETS = {
    **dict.fromkeys(("cp1252", "mac-roman", "cp850"), _WESTERN),
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ",
    "cp1254": "çğıöşüâ\u0307",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
}
# Weights for ranking the code pages, set on lists of place names in 30 languages.
_TRUST = 1.5  # the weight of chardet's confidence
_FOREIGN = 0.3  # the penalty for accented letters that no one language has together
_HEAD_START = {"cp1252": 0.1, "cp850": -0.1}
_WORD = re.compile(r"[^\0-@\[-`{-\x7f\s]+")
_PUNCTUATION = "’‘“”„–—…´·«»°²³®™©€£¿¡ºª"  # marks that may touch a word


def evidence(data: bytes) -> bytes:
    """A sample of the text around the bytes that aren't ASCII.

    Those bytes may lie far into a file or a line.
    """
    found = re.finditer(rb"[\x80-\xff][^\r\n]{0,300}[\x30-\xff]{0,300}", data)
    leads = ((data[max(0, m.start() - 100) : m.start()], m[0]) for m in islice(found, 300))
    return b"\n".join(re.split(rb"[\r\n\x80-\xff]", lead)[-1] + rest for lead, rest in leads)


def likely_code_pages(data: bytes) -> list[str]:
    """The code pages that the file may be in, the likeliest first."""
    sample = evidence(data)
    guesses = chardet.detect_all(sample, ignore_threshold=True, include_encodings=_GUESSED)
    trust = {
        codecs.lookup(name).name.replace("big5hkscs", "cp950").replace("big5", "cp950"): guess[
            "confidence"
        ]
        for guess in reversed(guesses)
        if (name := guess["encoding"])
    }
    texts = {name: sample.decode(name, "replace") for name in _GUESSED}
    # Where several code pages give the same text, only the commonest one is kept.
    distinct = [
        name for name in _GUESSED if name == next(n for n in _GUESSED if texts[n] == texts[name])
    ]

    def doubt(name: str) -> float:
        chance = max(trust.get(n, 0) for n in _GUESSED if texts[n] == texts[name])
        return garbling(texts[name], name) - _TRUST * chance - _HEAD_START.get(name, 0)

    return sorted(distinct, key=doubt)


def example(data: bytes, encoding: str) -> str:
    """Up to three cells whose text depends on the encoding, to show in a note."""
    cells = re.split(r'[\r\n,;\t|"]', evidence(data)[:20_000].decode(encoding, "replace"))
    return ", ".join(islice(dict.fromkeys(cell for cell in cells if not cell.isascii()), 3))


def garbling(text: str, name: str) -> float:
    """How garbled the text looks in the encoding `name`, from 0 to a little over 1.

    It is the share of the non-ASCII characters that stand in impossible words, plus a penalty for
    accented letters that no one language has together.
    """
    words = [
        w
        for word in _WORD.findall(text)
        if not (w := word.strip(_PUNCTUATION).replace("’", "")).isascii()
    ]
    sizes = [sum(not c.isascii() for c in word) for word in words]
    share = sum(n for word, n in zip(words, sizes, strict=True) if _is_garbled(word)) / max(
        1, sum(sizes)
    )
    if name in _ALPHABETS and (letters := [c for c in "".join(words).lower() if not c.isascii()]):
        fit = max(sum(c in alphabet for c in letters) for alphabet in _ALPHABETS[name].split())
        share += _FOREIGN * (1 - fit / len(letters))
    return share


def _is_garbled(word: str) -> bool:
    scripts = {unicodedata.name(c, "?").split()[0] for c in word if c.isalpha()}
    if scripts & {"CJK", "HANGUL", "HIRAGANA", "KATAKANA", "FULLWIDTH", "IDEOGRAPHIC"}:
        # One such character inside a Latin word is an accent that has swallowed the next letter.
        return (
            bool(
                re.search(
                    r"[a-z][^\0-\x7f](?:[a-z]|$)|^[^\0-\x7f][a-z]|[\ufffd\ue000-\uf8ff]", word
                )
            )
            or {"CJK", "HANGUL"} <= scripts
        )
    if (
        any(unicodedata.category(c)[0] not in "LM" for c in word)
        or len(scripts) > 1
        or "HALFWIDTH" in scripts
    ):
        return True
    has_odd_case = any(
        a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word)
    )
    return has_odd_case or (
        "LATIN" in scripts and bool(re.search(r"[^\0-\x7f]{4}|^[^\0-\x7f]{3}$", word))
    )
