"""Split text into numbered rows of fields."""

import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple

from .bad_cells import ERROR, BadCell, error_cells, is_error, may_hold_errors
from .limits import LONGEST_LINE, split_lines
from .messages import Place, file_error

_COMMENT_MARKS = ("#", "%", "//")
_QUOTE = re.compile("[\"'“]")
_QUOTED = r""""(?:[^"]|"")*+"|'[^']*+'|“[^“”]*+”"""
_ATTRIBUTES_START = re.compile(r"(?<=[\s,;|])\{'")
_TRAILING_COMMENT = re.compile(r"\s#(\s.*)?$")
# Rows split by blanks that hold a tab or a decimal comma all the same.
_SPACED = re.compile(r"(?>[\d.\s]*?\d +\d)[-+eE\d.\s]*+|([^\s,;|]++ ++){2,3}-?\d++,\d++")
_DELIMITERS = "\t;,|"
# A cell whose commas are its own: those of a number, or of prose.
_OWN_COMMAS = re.compile(r"\s*+[-+]?[\d.]*+,\d++[^\d,]*+|(?:[^,]|, (?!\d))*+")
_MAX_LINES_IN_FIELD = 100
_SAMPLED_CHARACTERS = 2000
_KEPT_COMMENTS = 1000


class Row(NamedTuple):
    line: int
    fields: list[str]


class Block(NamedTuple):
    """Merged cells: their first and last lines and columns."""

    top: int
    left: int
    bottom: int
    right: int


class Table(NamedTuple):
    rows: list[Row]
    comments: list[Row]  # those above the first row, where a header may hide
    delimiter: str | None  # None stands for runs of blanks
    has_header: bool = False  # whether the first row is known to be one
    comment_is_delimited: bool = False  # whether the last comment has the rows' delimiter
    bad_cells: Sequence[BadCell] = ()
    merged: Sequence[Block] = ()


def split_table(path: Place, text: str, *, sample: int = 50) -> Table:
    """Split `text` at the delimiter that its first `sample` rows use."""
    lines = split_lines(path, text)
    content = (line for line in map(str.strip, lines) if not line.startswith(_COMMENT_MARKS))
    sampled = list(islice(filter(None, content), sample))
    table = Table([], [], _delimiter(sampled))
    widths = {len(line.split()) for line in sampled}
    numbered = enumerate(lines, 1)
    is_plain = not re.search("[#%/{\"'“]", text)
    above: deque[tuple[int, str]] = deque(maxlen=_KEPT_COMMENTS)
    for number, line in numbered:
        if is_plain and table.delimiter is None:  # the large files of the field take this path
            if words := line.split():
                table.rows.append(Row(number, words))
        elif not line.lstrip().startswith(_COMMENT_MARKS) or _starts_with_error(
            line, table.delimiter, widths
        ):
            fields = _split_row(path, number, line, numbered, table.delimiter)
            if any(fields):
                table.rows.append(Row(number, fields))
        elif table.rows:
            _check_comment(path, number, line, table)
        else:
            above.append((number, re.sub(r"^[#%/\s]+(\w+:)?", "", line)))
    table.comments.extend(Row(n, _split(text, _delimiter([text])) or []) for n, text in above)
    delimited = bool(above and table.delimiter and table.delimiter in above[-1][1])
    bad_cells = error_cells(table.rows) if may_hold_errors(text) else []
    return table._replace(comment_is_delimited=delimited, bad_cells=bad_cells)


def trimmed(fields: list[str]) -> list[str]:
    """Drop the empty fields with which spreadsheets pad a row."""
    end = len(fields)
    while end > 0 and not fields[end - 1]:
        end -= 1
    return fields if end == len(fields) else fields[:end]


def _delimiter(lines: Iterable[str]) -> str | None:
    bare = [_without_attributes(re.sub(r'"[^"]*"', "_", line), "") for line in lines]
    bare = [_TRAILING_COMMENT.sub("", line[:_SAMPLED_CHARACTERS]).rstrip(" ") for line in bare]
    if any(_SPACED.fullmatch(line) for line in bare) and not any(";" in line for line in bare):
        return None
    # Titles sit at the top, so the later half speaks for the table.
    later = bare[len(bare) // 2 :]
    common = [d for d in _DELIMITERS if 2 * sum(d in line for line in bare) > len(bare)]
    if common:
        return next((d for d in common[1:] if _stands_within_cells(common[0], d, bare)), common[0])
    return next((d for d in _DELIMITERS if later and all(d in line for line in later)), None)


def _stands_within_cells(mark: str, delimiter: str, lines: list[str]) -> bool:
    """Tell whether a line without `mark`, such as the header, has as many fields as the rest."""
    marked = [line for line in lines if mark in line]
    if delimiter == "," and all(map(_OWN_COMMAS.fullmatch, mark.join(marked).split(mark))):
        return False
    ((usual, times),) = Counter(line.count(delimiter) for line in marked).most_common(1)
    others = {line.count(delimiter) for line in lines if mark not in line}
    return usual > 0 and usual in others and 2 * times > len(marked)


def _starts_with_error(line: str, delimiter: str | None, widths: set[int]) -> bool:
    """Tell a row such as '#REF!,2' from a comment such as '#N/A means unknown'."""
    first, *rest = line.split(delimiter)
    is_row = any(rest) if delimiter else len(rest) + 1 in widths
    return is_row and is_error(first.strip())


def _without_attributes(line: str, instead: str) -> str:
    """Replace the dictionary that nx.write_edgelist puts last, which is one field."""
    start = _ATTRIBUTES_START.search(line) if line.rstrip().endswith("}") else None
    return line[: start.start()] + instead if start else line


def _split_row(
    path: Place, number: int, line: str, rest: Iterator[tuple[int, str]], delimiter: str | None
) -> list[str]:
    """Split one row, taking lines from `rest` while a quote is open."""
    line = _without_attributes(line, "{}")
    added = '"'
    for _ in range(_MAX_LINES_IN_FIELD):
        if '"' in added and (fields := _split(line, delimiter)) is not None:
            return fields
        added = next(rest, (0, ""))[1]
        line += "\n" + added
        if len(line) > LONGEST_LINE:
            break
    mend = 'end the field with " and double any " inside it'
    raise file_error(path, number, "a quote is not closed at the end of its field", mend)


def _split(line: str, delimiter: str | None) -> list[str] | None:
    """Return the fields of a line, or None if a double quote is left open."""
    if "#" not in line and not _QUOTE.search(line):
        return [field.strip() for field in line.split(delimiter)] if delimiter else line.split()
    fields = []
    matches = _field_pattern(delimiter).findall((delimiter or "") + line)
    if delimiter:  # "Pump #2" is a name, so here a comment needs a blank after its mark.
        quoted, bare, comment = matches[-1]
        matches[-1] = quoted, bare.partition(" # ")[0], comment
    for quoted, bare, comment in matches:
        if bare.startswith('"'):
            return None
        if quoted or bare or delimiter:
            fields.append((quoted[1:-1].replace('""', '"') or bare).strip())
        if comment:
            break
    return fields


@cache
def _field_pattern(delimiter: str | None) -> re.Pattern[str]:
    """Match a quoted or a bare field, and the comment that may follow it."""
    if delimiter is None:
        return re.compile(rf"(?:({_QUOTED})|(\S+))(?=\s|$)(\s++(?!{ERROR}(?!\S))#)?")
    mark = re.escape(delimiter)
    blanks = rf"[^\S{mark}]*+"
    end = rf"{blanks}(?:(?<= )# [^{mark}]*+$|(?={mark}|$))"
    return re.compile(rf"{mark}{blanks}(?:({_QUOTED}){end}|([^{mark}]*+))()")


def _check_comment(path: Place, number: int, line: str, table: Table) -> None:
    """Refuse a comment that may as well be a row that starts with a hashtag."""
    if table.delimiter and re.match(r"#[^\W\d]", line):
        fields = line.split(table.delimiter)
        if len(fields) == len(table.rows[-1].fields) > 1 and " " not in fields[0]:
            cause = f"{fields[0]!r} may start a comment or be a name"
            raise file_error(path, number, cause, "put a space after the # or quote the name")
