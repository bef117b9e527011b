"""From a file to text: the one place that unpacks and decodes."""

import codecs
import gzip
import io
import re
import zlib
from pathlib import Path

from asvm_mesa.formats.messages import FilePath, note, option, problem, shown

MAX_BYTES = 2**32  # of a gzipped file once unpacked

# The mark of little-endian UTF-32 begins with that of UTF-16, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    rb"PK\x03\x04": "a zip archive or a workbook: unpack it, or save the sheet as CSV",
    rb"\xd0\xcf\x11\xe0": "an Excel workbook: save the sheet as CSV",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "compressed, but not with gzip: unpack it",
    rb"(?s:.{257})ustar[\0 ]": "a tar archive: unpack it",
    rb"\{\\rtf": "rich text: save it as plain text",
    rb"version https://git-lfs": "a Git LFS pointer, not the data: run git lfs pull",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1b]")


def read_text(path: FilePath, encoding: str | None = None, *, offer_encoding: bool = True) -> str:
    """The text of a file, gzipped or not, with ``\\n`` for every line end.

    A byte-order mark settles the encoding, and then ``encoding`` does. Other files are UTF-8,
    UTF-16 or UTF-32, or, with a warning, Windows-1252 where that reads as Western text.
    A file with nothing but white space is refused. If the caller's users have no way to name an
    encoding, ``offer_encoding=False`` keeps that advice out of the messages.
    """
    data = _read_bytes(path)
    for signature, kind in _NOT_TEXT.items():
        if re.match(signature, data):
            raise problem(path, f"this is {kind}")
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    known = marked or encoding or _wide_encoding(data)
    text = _decode(path, data, known) if known else _decode_unmarked(path, data, offer_encoding)
    # Files that were joined have marks inside, and DOS ends a file with Ctrl-Z.
    text = _plain_line_ends(text).replace("\ufeff", "").rstrip("\x1a")
    if control := _CONTROL.search(text):
        cause = f"the control character {control[0]!r} has no place in a text file"
        raise problem(path, cause, line_at(text, control.start()))
    if not text or text.isspace():
        raise problem(path, "the file is empty")
    return text


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _read_bytes(path: FilePath) -> bytes:
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise problem(path, error.strerror or str(error)) from None
    return _unpack(path, data) if data.startswith(b"\x1f\x8b") else data


def _unpack(path: FilePath, data: bytes) -> bytes:
    unpacked = bytearray()
    try:
        with gzip.open(io.BytesIO(data)) as file:
            while block := file.read(2**24):
                unpacked += block
                if len(unpacked) > MAX_BYTES:
                    raise problem(path, f"it unpacks to more than the limit of {MAX_BYTES:,} bytes")
    except (OSError, EOFError, zlib.error) as error:
        raise problem(path, f"the gzip file is damaged or cut short ({error})") from None
    return bytes(unpacked)


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, told by where its zero bytes are."""
    head = data[:4096]
    zeros = [head[place::4].count(0) for place in range(4)]
    if sum(zeros) * 20 <= len(head):
        return None
    quarter = len(head) // 4
    if zeros[3] == quarter and zeros[2] * 2 > quarter > zeros[0]:
        return "utf-32-le"
    if zeros[0] == quarter and zeros[1] * 2 > quarter > zeros[3]:
        return "utf-32-be"
    return "utf-16-le" if zeros[1] + zeros[3] > zeros[0] + zeros[2] else "utf-16-be"


def _decode(path: FilePath, data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = _line_after(data[: error.start].decode(encoding, "replace"))
        raise problem(path, f"this is not {encoding} text ({error.reason})", line) from None
    except (LookupError, ValueError):
        raise problem(path, f"unknown encoding {encoding!r}") from None


def _decode_unmarked(path: FilePath, data: bytes, offer_encoding: bool) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        start = error.start
    if declared := _XML_ENCODING.match(data):
        return _decode(path, data, declared[1].decode())
    line = _line_after(data[:start].decode())
    remedy = "save it as UTF-8"
    if offer_encoding:
        remedy += f", or name its code page, as in {option('encoding', 'cp1250')}"
    text = data.decode("cp1252", "replace")
    # In Western text, accented letters stand among plain ones; and none of it is UTF-8.
    if re.search("\ufffd|[^\x00-\x7f]{3}|\0", text) or not data.decode(errors="ignore").isascii():
        raise problem(path, f"the byte 0x{data[start]:02X} is not UTF-8: {remedy}", line)
    sample = text[max(start - 15, 0) : start].split("\n")[-1] + text[start : start + 15]
    cause = f"not UTF-8, so read as Windows-1252; if {shown(sample.splitlines()[0])} is wrong"
    note(path, f"{cause}, {remedy}", line)
    return text


def _line_after(text: str) -> int:
    return _plain_line_ends(text).count("\n") + 1


def _plain_line_ends(text: str) -> str:
    # Python's csv module writes \r\r\n on Windows unless it is told otherwise.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
