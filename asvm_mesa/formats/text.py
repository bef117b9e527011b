"""From a file to text: the one place that unpacks and decodes."""

import codecs
import gzip
import io
import re
import zlib
from contextlib import suppress
from pathlib import Path

from asvm_mesa.formats.messages import FilePath, either, note, option, problem, shown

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
    rb"PK\x03\x04": "a zip archive, or a workbook but no whole .xlsx: unpack it, or save it as CSV",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook: save it as .xlsx or CSV",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "compressed, but not with gzip: unpack it",
    rb"(?s:.{257})ustar[\0 ]": "a tar archive: unpack it",
    rb"\{\\rtf": "rich text: save it as plain text",
    rb"```": "a block of Markdown: take out the lines that begin with ```",
    rb"version https://git-lfs": "a Git LFS pointer, not the data: run git lfs pull",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_CONTROL = [chr(code) for code in (*range(0x09), *range(0x0E, 0x1C))]
_LATIN_PAGES = ("cp1250", "mac_roman", "cp850", "cp1254", "cp1257")
_OTHER_PAGES = ("cp1251", "gb18030", "cp932", "cp949", "cp1253", "cp1255", "cp1256")


def read_text(path: FilePath, encoding: str | None = None, *, offer_encoding: bool = True) -> str:
    """The text of a file, gzipped or not, with ``\\n`` for every line end.

    A byte-order mark settles the encoding, and then ``encoding`` does. Other files are UTF-8,
    UTF-16 or UTF-32, or, with a warning, Windows-1252 where that reads as Western text.
    A file with nothing but white space is refused. If the caller's users have no way to name an
    encoding, ``offer_encoding=False`` keeps that advice out of the messages.
    """
    return decoded(path, read_bytes(path), encoding, offer_encoding)


def decoded(path: FilePath, data: bytes, encoding: str | None, offer_encoding: bool = True) -> str:
    for signature, kind in _NOT_TEXT.items():
        if re.match(signature, data):
            raise problem(path, f"this is {kind}")
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    known = marked or encoding or _wide_encoding(data)
    text = _decode(path, data, known) if known else _decode_unmarked(path, data, offer_encoding)
    # Files that were joined have marks inside, and DOS ends a file with Ctrl-Z.
    text = _plain_line_ends(text).replace("\ufeff", "").rstrip("\x1a")
    if places := [place for place in map(text.find, _CONTROL) if place >= 0]:
        cause = f"the control character {text[min(places)]!r} has no place in a text file"
        raise problem(path, cause, line_at(text, min(places)))
    if not text or text.isspace():
        raise problem(path, "the file is empty")
    return text


def line_at(text: str, position: int | None = None) -> int:
    return _plain_line_ends(text[:position]).count("\n") + 1


def read_bytes(path: FilePath) -> bytes:
    """The bytes of a file, unpacked if it is gzipped."""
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
        line = line_at(data[: error.start].decode(encoding, "replace"))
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
    line = line_at(data[:start].decode())
    remedy = "save it as UTF-8"
    text = data.decode("cp1252", "replace")
    if offer_encoding and (choices := _code_pages(data, start)):
        remedy += f", or name its code page: {either(choices)}"
    # In Western text, accented letters stand among plain ones; and none of it is UTF-8.
    if re.search("\ufffd|[^\x00-\x7f]{3}|\0", text) or not data.decode(errors="ignore").isascii():
        raise problem(path, f"the byte 0x{data[start]:02X} is not UTF-8: {remedy}", line)
    sample = text[max(start - 15, 0) : start].split("\n")[-1] + text[start : start + 15]
    cause = f"not UTF-8, so read as Windows-1252; if {shown(sample.splitlines()[0])} is wrong"
    note(path, f"{cause}, {remedy}", line)
    return text


def _code_pages(data: bytes, start: int) -> dict[str, str]:
    """Code pages that could be the file's, each with how it spells the word at ``start``."""
    before = re.findall(rb"[A-Za-z]*\Z", data[max(start - 15, 0) : start])[0]
    word = before + re.findall(rb"[@-Z_a-z\x80-\xff]+", data[start : start + 24])[0]
    pages = _OTHER_PAGES if re.search(rb"[\x80-\xff]{3}", word) else _LATIN_PAGES
    choices: dict[str, str] = {}
    for page in dict.fromkeys((*pages, *_LATIN_PAGES[:1], *_OTHER_PAGES[1:3])):
        with suppress(UnicodeDecodeError):
            data.decode(page)
            spelled = word.decode(page, "ignore")
            if spelled.replace("_", "").isalpha() and spelled != word.decode("cp1252", "ignore"):
                choices.setdefault(f"it reads {spelled!r}", option(encoding=page))
    return {advice: when for when, advice in choices.items()}


def _plain_line_ends(text: str) -> str:
    # Python's csv module writes \r\r\n on Windows unless it is told otherwise.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
