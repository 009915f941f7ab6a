"""JSON documents: read within limits, recognised by their format line, written to be read."""

import json
import os
import re
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from shoptwin.base.atomic import write_atomic
from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.shop.limits import MAX_FILE_BYTES, MAX_JSON_DEPTH

FilePath = str | os.PathLike[str]
Json = dict[str, Any]

_FORMAT = re.compile(r"shoptwin-([a-z-]+)/([0-9]{1,9})")
_ESCAPE = re.compile(r"\\.", re.DOTALL)
_BRACKET = re.compile(r"[\[\]{}]")
_LINE_WIDTH = 140
_NESTED = (dict, list, tuple)
_line = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def refusal(place: FilePath, cause: str) -> InputError:
    return InputError([Fault(str(place), cause)])


def read_bytes(path: FilePath) -> bytes:
    try:
        if Path(path).exists() and not Path(path).is_file():
            raise refusal(path, "is not a plain file.")
        with open(path, "rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            content = b"" if too_large else file.read()
    except FileNotFoundError:
        raise refusal(path, "there is no such file.") from None
    except OSError as error:
        locked = sys.platform == "win32" and isinstance(error, PermissionError)
        advice = " If it is open in Excel or another program, close it." * locked
        raise refusal(path, f"cannot be read: {error.strerror}.{advice}") from error
    if too_large:
        raise refusal(path, f"is larger than the limit of {MAX_FILE_BYTES >> 20} MB.")
    return content


def decode_text(content: bytes, source: str) -> str:
    """UTF-8, or the UTF-16 that Windows shells write, with or without a byte-order mark."""
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise refusal(f"{source}, line {line}", "is not UTF-8 text. Save it as UTF-8.") from None
    if not text.strip():
        raise refusal(source, "the file is empty.")
    return text


def read_json(path: FilePath) -> Json:
    return parse_json(read_bytes(path), str(path))


def parse_json(content: bytes, source: str) -> Json:
    text = decode_text(content, source)
    unclosed = _unclosed_brackets(text, source)
    repeated: list[Fault] = []

    def to_object(pairs: list[tuple[str, Any]]) -> Json:
        found = dict(pairs)
        if len(found) < len(pairs):
            where = f' (the one with id "{found["id"]}")' if "id" in found else ""
            repeated.extend(
                Fault(source, f'the key "{key}" appears {times} times in one object{where}.')
                for key, times in Counter(key for key, _ in pairs).items()
                if times > 1
            )
        return found

    try:
        data = json.loads(text, object_pairs_hook=to_object)
    except json.JSONDecodeError as error:
        cause = f"this is not valid JSON ({error.msg.removesuffix(' at').lower()})."
        if unclosed > 0 and not _BRACKET.search(text, error.pos):
            cause = "the file is cut off: it ends in the middle of the JSON."
        raise refusal(f"{source}, line {error.lineno}, column {error.colno}", cause) from None
    except ValueError:
        raise refusal(source, "holds a number with too many digits.") from None
    if repeated:
        raise InputError(repeated)
    if not isinstance(data, dict):
        raise refusal(source, "must hold one JSON object, in { }.")
    return data


def _unclosed_brackets(text: str, source: str) -> int:
    """Refuses deep nesting before the parser recurses into it."""
    outside_strings = "".join(_ESCAPE.sub("", text).split('"')[::2])
    depth = 0
    for bracket in _BRACKET.finditer(outside_strings):
        depth += 1 if bracket[0] in "[{" else -1
        if depth > MAX_JSON_DEPTH:
            raise refusal(source, f"is nested deeper than the limit of {MAX_JSON_DEPTH} levels.")
    return depth


def kind_of(data: Json) -> str | None:
    """Shop, plan and so on: what the format line says, or else what the keys suggest."""
    if stated := _FORMAT.fullmatch(str(data.get("format"))):
        return stated[1]
    telling = {"schedules": "plan", "jobs": "shop", "operations": "schedule", "depot": "layout"}
    return next((kind for key, kind in telling.items() if key in data), None)


def expect_format(data: Json, expected: str, source: str) -> None:
    """Refuse another kind of document, or a version of this one that is too new to read."""
    kind, version = expected.removeprefix("shoptwin-").split("/")
    if (found := kind_of(data)) not in (None, kind):
        raise refusal(source, f"holds a {found}, but a {kind} is needed here.")
    stated = _FORMAT.fullmatch(str(data.get("format", expected)))
    if stated is None or int(stated[2]) == 0:
        raise refusal(source, f'the format must be "{expected}", not "{data["format"]}".')
    if int(stated[2]) > int(version):
        raise refusal(
            source,
            f'its format version, "{stated[0]}", is newer than "{expected}", which this '
            "shoptwin reads. Upgrade shoptwin.",
        )


def write_json(path: FilePath, data: Json, *, remarks: Remarks = UNHEARD) -> None:
    content = (json_text(data) + "\n").encode("utf-8", "backslashreplace")
    if len(content) > MAX_FILE_BYTES:
        tight = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
        content = tight.encode("utf-8", "backslashreplace")
    write_atomic(path, content)
    if len(content) > MAX_FILE_BYTES:
        remark = f"{path}: is larger than the {MAX_FILE_BYTES >> 20} MB that shoptwin reads."
        remarks.add(remark)


def json_text(value: Any, indent: str = "") -> str:
    """JSON with a line for each row, so that files read well and compare well."""
    inner = indent + "  "
    if isinstance(value, dict) and (not indent or _is_long(value)):
        lines = [
            f"{inner}{_line(str(key))}: {json_text(item, inner)}" for key, item in value.items()
        ]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list | tuple) and _is_long(value):
        return "[\n" + ",\n".join(inner + json_text(item, inner) for item in value) + f"\n{indent}]"
    return _line(value)


def _is_long(value: Any) -> bool:
    items = value.values() if isinstance(value, dict) else value
    inner = [item for item in items if isinstance(item, _NESTED)]
    if not inner:
        return False
    plainly = any(len(item) > _LINE_WIDTH or _is_long(item) for item in inner)
    return plainly or len(_line(value)) > _LINE_WIDTH
