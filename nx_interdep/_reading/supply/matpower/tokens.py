"""Split MATLAB text into statements, and those into tokens."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...common.limits import DEEPEST_NESTING, split_lines
from ...common.messages import Place, file_error

_NUMBER = r"(?:[0-9]++(?:\.(?![*/^]|\.\.)[0-9]*+)?+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?+"
_TOKEN = re.compile(
    rf"(\s*+)(?:(?P<comment>[%#].*|$)|(?P<continued>\.\.\..*)|(?P<number>{_NUMBER})"
    r"|(?P<name>[A-Za-z]\w*+(?:\.[A-Za-z]\w*+)*+)"
    # Right after a value, an apostrophe transposes it.
    r"""|(?P<text>(?<![\w.)\]}'])'(?:[^']|'')*+'|"(?:[^"]|"")*+")|(?P<mark>\.[*/^]|[=~<>]=|.))"""
)
_PLAIN_ROW = re.compile(rf"((?:\s*+[-+]?{_NUMBER}(?=[\s;%]|$))++)\s*+;?\s*+(?:%.*)?")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Token(NamedTuple):
    kind: str  # number, name, text, row (a line of plain numbers), or the mark itself
    text: str
    line: int
    spaced: bool = True  # whether a blank comes before it


def statements(place: Place, text: str) -> Iterator[list[Token]]:
    statement: list[Token] = []
    opened: list[Token] = []
    for number, line in _outside_block_comments(place, text):
        starts_row = opened and opened[-1].kind == "[" and statement[-1].kind in ("[", ";")
        if starts_row and (row := _PLAIN_ROW.fullmatch(line)):
            statement += Token("row", row[1], number), Token(";", ";", number)
            continue
        for token in _tokens(line, number):
            if token.kind in _CLOSERS:
                opened.append(token)
                if len(opened) > DEEPEST_NESTING // 2:
                    cause = f"brackets are nested deeper than {DEEPEST_NESTING // 2} levels"
                    raise file_error(place, number, cause, "write the number itself")
            elif opened and token.kind == _CLOSERS[opened[-1].kind]:
                opened.pop()
            elif token.kind in _CLOSERS.values():
                cause = f"{token.text!r} closes no bracket of its kind"
                raise file_error(place, number, cause, "pair the brackets")
            if opened or token.kind not in (";", ","):
                statement.append(token)
            elif statement:
                yield statement
                statement = []
    if opened:
        cause = f"{opened[0].text!r} is never closed"
        raise file_error(place, opened[0].line, cause, "close it, or see if the file was cut short")
    if statement:
        yield statement


def _tokens(line: str, number: int) -> Iterator[Token]:
    for match in _TOKEN.finditer(line):
        kind = match.lastgroup or "mark"
        if kind == "continued":
            return
        if kind == "comment":
            break
        text = match[kind]
        yield Token(
            text if kind == "mark" else kind, text, number, match.start(kind) == 0 or bool(match[1])
        )
    yield Token(";", ";", number)


def _outside_block_comments(place: Place, text: str) -> Iterator[tuple[int, str]]:
    starts: list[int] = []
    for number, line in enumerate(split_lines(place, text), 1):
        if (bare := line.strip()) in ("%{", "#{"):
            starts.append(number)
        elif starts and bare in ("%}", "#}"):
            starts.pop()
        elif not starts and not bare.startswith("%"):
            yield number, line
    if starts:
        raise file_error(place, starts[0], "a block comment is never closed", "end it with %}")
