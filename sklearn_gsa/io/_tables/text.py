"""Bytes to lines of text: encodings, line ends and invisible characters."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from ..._support.messages import count, examples, quote
from .limits import FileError
from .source import Source, first_bytes

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_INVISIBLE = re.compile("[\ufeff\u200b]")
# Western words have an accent or two in a row. Other scripts, misread, have long runs, and
# UTF-8, misread, has these pairs.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\xc2\xc3][\x80-\xbf]|[\x81\x8d\x8f\x90\x9d]")
# No text has these, in any code page that we read without a mark. Packed data have 8 in 100.
_CONTROLS = frozenset(map(chr, [*range(0x09), *range(0x10, 0x1A)]))
_MOST_CONTROL_SHARE = 0.01
_BYTES_JUDGED = 2**14
_HOLDS_NUL = "It holds a NUL character, so it is damaged or not text. Export it again."
_ASK_ENCODING = (
    "Save the file as UTF-8, or pass its code page as encoding= (such as 'cp1252', 'cp1251', "
    "'gbk' or 'cp932')."
)


def read_lines(source: Source, encoding: str | None) -> list[str]:
    """Decode a text file into lines without their ends."""
    return list(each_line(source, encoding))


def each_line(source: Source, encoding: str | None) -> Iterator[str]:
    """Decode the lines as they are needed."""
    data = source.content.getvalue()
    source.content.close()
    text = io.TextIOWrapper(io.BytesIO(data), _find_encoding(source, data, encoding))
    for number, line in enumerate(text, 1):
        if "\x00" in line:
            raise FileError(_HOLDS_NUL, number)
        yield tidy(line.rstrip("\n\x1a"))  # Windows' `copy` ends a file with Ctrl-Z.


def first_lines(path: Path) -> list[str]:
    """Read enough of a file to tell its format. The last line may be cut short."""
    data = first_bytes(path, _BYTES_JUDGED)
    start = data.decode(_marked_encoding(data) or "utf-8", "replace")
    _refuse_binary(start)
    return tidy(start).splitlines()


def tidy(text: str) -> str:
    """Spell text that looks the same in the same way."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text).replace("\xa0", " "))


def _is_wide(encoding: str | None) -> bool:
    """Tell whether an encoding takes several bytes for every character, as UTF-16 does."""
    return encoding is not None and codecs.lookup(encoding).name.startswith(("utf-16", "utf-32"))


def _refuse_binary(start: str) -> None:
    # One such character is a slip in a text.
    if sum(map(start.count, _CONTROLS)) > max(1, _MOST_CONTROL_SHARE * len(start)):
        raise FileError(
            "It is not text, nor a workbook or another format that can be read. Check that it is "
            "the right file, or export the table from its program as CSV."
        )


def _find_encoding(source: Source, data: bytes, encoding: str | None) -> str:
    """Go by the first bytes. Without a mark, UTF-8 goes before the code page that was given."""
    if encoding is not None:
        _check_encoding(encoding)
    marked = _marked_encoding(data)
    if marked is not None or not _is_wide(encoding):
        _refuse_binary(data[:_BYTES_JUDGED].decode(marked or "latin-1", "replace"))
    if _decodes(data, marked or "utf-8"):
        return marked or "utf-8"
    if marked is not None:
        raise FileError(
            f"It starts as {marked.upper()} and goes on as something else, so it is damaged or "
            "not text. Export it again.",
            _undecodable_line(data, marked),
        )
    if encoding is not None and _decodes(data, encoding):
        return encoding
    if encoding is not None or _NOT_WESTERN.search(data):
        raise _undecodable(data, encoding or "utf-8")
    lines = (line.decode("cp1252") for line in io.BytesIO(data) if not line.isascii())
    cells = (re.split("[\t\r\n,; ]", tidy(line)) for line in lines)
    words = dict.fromkeys(word for row in cells for word in row if not word.isascii())
    source.warn(
        "It is not UTF-8, and was read as Western Windows text (cp1252), which decides "
        f"{count(len(words), 'word')}: {examples(words)}. If they look wrong, pass encoding=."
    )
    return "cp1252"


def _check_encoding(encoding: str) -> None:
    try:
        "".encode(encoding)
    except LookupError:
        raise FileError(f"encoding={quote(encoding)} is unknown. {_ASK_ENCODING}") from None


def _marked_encoding(data: bytes) -> str | None:
    for mark, codec in _MARKS.items():
        if data.startswith(mark):
            return codec
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if abs(even - odd) > min(len(data), 200) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decodes(data: bytes, codec: str) -> bool:
    text = io.TextIOWrapper(io.BytesIO(data), codec, newline="")
    try:
        while text.read(_BYTES_JUDGED):
            pass
    except UnicodeError:
        return False
    return True


def _undecodable(data: bytes, codec: str) -> FileError:
    if b"\0" in data and not _is_wide(codec):
        return FileError(_HOLDS_NUL)
    message = f"The text is not valid {codec.upper()}. {_ASK_ENCODING}"
    return FileError(message, _undecodable_line(data, codec))


def _undecodable_line(data: bytes, codec: str) -> int | None:
    try:
        data.decode(codec)
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(codec, "replace")
        return max(before.count("\n"), before.count("\r")) + 1
    except UnicodeError:
        pass
    return None
