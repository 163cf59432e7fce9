"""Turn a file into text, whatever its compression, encoding and line ends."""

import codecs
import gzip
import io
import re
import unicodedata
import zlib
from pathlib import Path

from .limits import ALWAYS_UNPACKED, check_unpacked
from .messages import Place, file_error, file_warning

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_XML_ENCODING = re.compile(rb"""<\?xml[^>]{0,200}encoding=["']([\w.-]+)""")
_ARCHIVE = re.compile(rb"PK\x03\x04|\xd0\xcf\x11\xe0|BZh\d1AY|\xfd7zXZ")
_INVISIBLE = re.compile("[\ufeff\u200b\x1a]")
_PIECE = re.compile(r"(?s).{1,500}(?=[\0-\x7f]|\Z)|.{1,500}")
_CHUNK = 2**22
_UNPACK = "if it really is that large, unpack it first"
_NAME_ENCODING = "give the file's encoding (such as 'cp1250' or 'cp932') or save it as UTF-8"


def read_text(path: Path, encoding: str | None) -> str:
    return decoded(path, path.read_bytes(), encoding)


def decoded(path: Place, data: bytes, encoding: str | None) -> str:
    """Return a file's text with LF line ends and composed accents."""
    if data.startswith(b"\x1f\x8b"):
        data = _unpacked(path, data)
    if _ARCHIVE.match(data):
        cause = "this is an archive or a kind of workbook that is not read here"
        raise file_error(path, None, cause, "unpack it, or save it as .xlsx or CSV")
    return checked_text(path, _decode(path, data, encoding))


def checked_text(path: Place, text: str) -> str:
    text = _unix_lines(text)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise file_error(path, line, "a NUL character shows this is not plain text", _NAME_ENCODING)
    return normalized(text)


def normalized(text: str) -> str:
    """Spell alike what looks alike, since such ids must be the same node."""
    if text.isascii():
        return text.replace("\x1a", "")
    # Sorting a run of accents takes quadratic time, so the text goes in pieces.
    text = _INVISIBLE.sub("", text)
    return "".join(unicodedata.normalize("NFC", part) for part in _PIECE.findall(text))


def uncompressed_name(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def _unpacked(path: Place, data: bytes) -> bytes:
    packed, parts, size = io.BytesIO(data), [], 0
    try:
        with gzip.open(packed) as file:
            while part := file.read(_CHUNK):
                parts.append(part)
                size += len(part)
                # The size that the file states at its end may be wrong, but is the sooner known.
                stated = int.from_bytes(data[-4:], "little") if size > ALWAYS_UNPACKED else 0
                check_unpacked(path, packed.tell(), size, _UNPACK)
                check_unpacked(path, len(data), stated, _UNPACK)
    except (OSError, EOFError, zlib.error) as error:
        cause = f"the gzip data is damaged ({error})"
        raise file_error(path, None, cause, "fetch or compress it again") from None
    return b"".join(parts)


def _decode(path: Place, data: bytes, encoding: str | None) -> str:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    known = marked or encoding or _evident_encoding(data)
    codec = known or "utf-8"
    try:
        return data.decode(codec)
    except LookupError:
        raise file_error(path, None, f"unknown encoding {codec!r}", _NAME_ENCODING) from None
    except UnicodeDecodeError as error:
        line = _unix_lines(data[: error.start].decode(codec, "replace")).count("\n") + 1
        cause = f"byte {data[error.start]:#04x} is not valid {codec}"
    except UnicodeError:  # from a codec that is not meant for files
        raise file_error(path, None, f"it is not valid {codec}", _NAME_ENCODING) from None

    # Bytes do not tell code pages apart, so the commonest one is tried aloud.
    text = data.decode("cp1252", "replace")
    if known or _is_mostly_utf8(data) or "\ufffd" in text or "\0" in text:
        raise file_error(path, line, cause, _NAME_ENCODING)
    mend = f"if names look wrong, {_NAME_ENCODING}"
    file_warning(path, line, f"{cause}, so the file was read as Windows-1252", mend)
    return text


def _is_mostly_utf8(data: bytes) -> bool:
    """Tell UTF-8 with a damaged spot from text in a code page."""
    text = data.decode("utf-8", "replace")
    return len(re.findall("[^\0-\x7f]", text)) >= 2 * text.count("\ufffd")


def _evident_encoding(data: bytes) -> str | None:
    """Find an XML declaration, or UTF-16 from the zero bytes of its ASCII characters."""
    if declared := _XML_ENCODING.match(data):
        return declared[1].decode()
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if abs(even - odd) > len(data[:400]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _unix_lines(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
