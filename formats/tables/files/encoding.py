"""Telling how a text file is encoded."""

import codecs
import re

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import Remarks
from shoptwin.formats.tables.sheet import shown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ADVICE = 'save the file as "CSV UTF-8" or as .xlsx.'
_SAMPLE = 200_000


def decode(data: bytes, place: str, remarks: Remarks) -> str:
    """UTF-8, 16 and 32 are certain. Three older encodings are recognised, and the user is told."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if marked is None and 5 * data[:1000].count(0) > len(data[:1000]):
        marked = "utf-16-le" if data[1:1000:2].count(0) > data[:1000:2].count(0) else "utf-16-be"
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        where = f"{place}, row {line}"
        if marked or _partly_utf8(data[:_SAMPLE]):
            cause = f"the text is damaged here, or mixes encodings; {_ADVICE}"
            raise InputError([Fault(where, cause)]) from None
        return _legacy(data, where, remarks)


def _partly_utf8(data: bytes) -> bool:
    """Whether the special characters are mostly sound UTF-8, which other encodings are not."""
    special = re.sub(r"[\0-\x7f]", "", data.decode(errors="replace"))
    return 3 * special.count("\ufffd") < len(special)


def _legacy(data: bytes, where: str, remarks: Remarks) -> str:
    for label, codec, fits in (
        ("Windows-949", "cp949", _korean),
        ("GBK", "gb18030", _chinese),
        ("Windows-1252", "cp1252", _western),
    ):
        try:
            text = data.decode(codec)
        except UnicodeDecodeError:
            continue
        special = re.findall(r"\w{0,20}[^\0-\x7f]+\w{0,20}", text)[:2000]
        if fits(special) and not _has_utf8(text, codec):
            remarks.add(
                f"{where}: the file is not UTF-8, and was read as {label}. "
                f"If {shown(special[0])} looks wrong, {_ADVICE}"
            )
            return text
    from charset_normalizer import from_bytes

    likely = from_bytes(data[:_SAMPLE]).best()
    hint = f" (it may be {likely.encoding})" if likely else ""
    cause = f"the text is not UTF-8, UTF-16, Windows-1252, Windows-949 or GBK{hint}; {_ADVICE}"
    raise InputError([Fault(where, cause)])


def _has_utf8(text: str, codec: str) -> bool:
    """Whether accents written in UTF-8 show through, as in "FrÃ¤se"."""
    return codec == "cp1252" and bool(re.search("Ã[\xa0-\xbf]", text))


def _korean(words: list[str]) -> bool:
    # Hangul has the codes of only three in five common Chinese characters, so a few can deceive.
    codes = {char.encode("cp949") for word in words for char in word if not char.isascii()}
    hangul = sum(0xB0 <= code[0] <= 0xC8 and code[-1] > 0xA0 for code in codes)
    return hangul >= max(10, 0.95 * len(codes))


def _chinese(words: list[str]) -> bool:
    # Western accents misread as GBK give rare characters, or single ones inside a Latin word.
    special = [char for word in words for char in word if not char.isascii()]
    common = sum(b"\xa1" <= char.encode("gb2312", "ignore") < b"\xd8" for char in special)
    inside = sum(bool(re.search(r"[a-z][^\0-\x7f][a-z]", word)) for word in words)
    return common >= 0.6 * len(special) and 2 * inside < len(words)


def _western(words: list[str]) -> bool:
    # Other alphabets misread as Windows-1252 give whole words of accented letters.
    return 5 * sum(bool(re.search(r"[^\0-\x7f]{4}", word)) for word in words) < len(words)
