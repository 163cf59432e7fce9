"""Turn a file into text, whatever its compression, encoding and line ends."""

import codecs
import gzip
import re
import unicodedata
import zlib
from pathlib import Path

from .messages import file_error, file_warning

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_XML_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w.-]+)""")
_ARCHIVE = re.compile(rb"PK\x03\x04|\xd0\xcf\x11\xe0|BZh\d1AY|\xfd7zXZ")
_INVISIBLE = re.compile("[\ufeff\u200b\x1a]")
_NAME_ENCODING = "give the file's encoding (such as 'cp1250' or 'cp932') or save it as UTF-8"


def read_text(path: Path, encoding: str | None) -> str:
    """Return the file's text with LF line ends and composed accents."""
    text = _unix_lines(_decode(path, _read_bytes(path), encoding))
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise file_error(path, line, "a NUL character shows this is not plain text", _NAME_ENCODING)
    return normalized(text)


def normalized(text: str) -> str:
    """Spell alike what looks alike, since such ids must be the same node."""
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def uncompressed_name(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def _read_bytes(path: Path) -> bytes:
    data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.decompress(data)
        except (OSError, EOFError, zlib.error) as error:
            cause = f"the gzip data is damaged ({error})"
            raise file_error(path, None, cause, "fetch or compress it again") from None
    if _ARCHIVE.match(data):
        cause = "this is a workbook or an archive, not text"
        raise file_error(path, None, cause, "export it as CSV or unpack it")
    return data


def _decode(path: Path, data: bytes, encoding: str | None) -> str:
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
