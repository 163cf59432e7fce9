"""Work out MATLAB's arithmetic on matrices, without running anything."""

from collections import Counter
from typing import Any

import numpy as np

from nx_interdep._core.common.arrays import Array

from ...common.messages import Place, file_error
from .tokens import Token

SAVE_PLAIN = "write the numbers into the tables, as MATPOWER's savecase(NAME, loadcase(FILE)) does"

_FUNCTIONS: dict[str, Any] = {
    "sqrt": np.sqrt, "abs": np.abs, "exp": np.exp, "log": np.log, "sin": np.sin, "cos": np.cos,
    "tan": np.tan, "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan,
}  # fmt: skip
_OPERATORS: dict[str, Any] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power,
}  # fmt: skip
_LEVELS = ("+", "-"), ("*", "/", ".*", "./"), ("^", ".^")  # from the loosest


class Evaluator:
    """Reads one statement at a time. Every value is a matrix of floats."""

    def __init__(self, place: Place, most_cells: int) -> None:
        self.place, self.cells_left = place, most_cells
        self.variables: dict[str, Array | None] = {}  # None where the value was not followed
        self.row_lines: list[int] = []  # of the latest matrix in brackets

    def start(self, tokens: list[Token]) -> None:
        self._tokens, self._at = [*tokens, Token("stop", "", tokens[-1].line)], 0

    def whole(self, tokens: list[Token]) -> Array:
        """Return the value of all that follows the first token, such as '=' or 'if'."""
        self.start(tokens)
        self._at = 1
        value = self._expression()
        self.expect("stop")
        return value

    def refusal(self, what: str, mend: str = SAVE_PLAIN) -> ValueError:
        return file_error(self.place, self._tokens[self._at].line, what, mend)

    def take(self, *kinds: str) -> Token | None:
        if (token := self._tokens[self._at]).kind not in kinds:
            return None
        self._at += token.kind != "stop"
        return token

    def expect(self, *kinds: str) -> Token:
        if token := self.take(*kinds):
            return token
        text = self._tokens[self._at].text[:40]
        raise self.refusal(f"{text!r} cannot be followed here" if text else "it ends too soon")

    def known(self, name: str) -> Array:
        if (value := self.variables.get(name)) is None:
            raise self.refusal(
                f"the value of {name[:40]!r} cannot be told without running the file"
            )
        return value

    def part(self, matrix: Array) -> tuple[Array, ...]:
        """Read '(rows, columns)', and return it as an index into `matrix`."""
        axes = []
        for mark, size in zip("(,", matrix.shape, strict=True):
            self.expect(mark)
            numbers = np.arange(1, size + 1) if self.take(":") else self._subscript(size)
            axes.append(numbers.astype(int) - 1)
        self.expect(")")
        self.spend(max(1, len(axes[0])) * max(1, len(axes[1])))
        return np.ix_(*axes)

    def spend(self, cells: int) -> None:
        """Keep time and memory in step with the file's size."""
        self.cells_left -= cells
        if self.cells_left < 0:
            raise self.refusal("the statements work out far more numbers than the file holds")

    def _subscript(self, size: int) -> Array:
        def bound() -> Array:
            is_end = self._tokens[self._at].text == "end" and self.take("name")
            numbers = np.array([size]) if is_end else self._expression().ravel(order="F")
            if not ((numbers >= 1) & (numbers <= size) & (numbers == np.floor(numbers))).all():
                raise self.refusal(f"an index is not a whole number from 1 to {size}")
            return numbers

        first = bound()
        if first.size == 1 and self.take(":"):
            if (last := bound()).size != 1:
                raise self.refusal("a range does not end in one number")
            return np.arange(first[0], last[0] + 1)
        return first

    def _expression(self, in_row: bool = False, level: int = 0) -> Array:
        is_power = level == len(_LEVELS) - 1
        negated = is_power and self._is_negated()  # -2^2 is -4
        value = self._operand(in_row) if is_power else self._expression(in_row, level + 1)
        while not (in_row and self._starts_cell()) and (mark := self.take(*_LEVELS[level])):
            if is_power:
                other = (-1 if self._is_negated() else 1) * self._operand(in_row)
            else:
                other = self._expression(in_row, level + 1)
            value = self._combine(mark.kind, value, other)
        return -value if negated else value

    def _is_negated(self) -> bool:
        negated = False
        while sign := self.take("+", "-"):
            negated ^= sign.kind == "-"
        return negated

    def _starts_cell(self) -> bool:
        """In brackets, '1 -2' is two cells, but '1 - 2' and '1-2' are one."""
        token = self._tokens[self._at]
        return token.kind in ("+", "-") and token.spaced and not self._tokens[self._at + 1].spaced

    def _combine(self, mark: str, left: Array, right: Array) -> Array:
        one, other = left.size == 1, right.size == 1
        by_cell = {"*": one or other, "/": other, "^": one and other}
        if not by_cell.get(mark, one or other or left.shape == right.shape):
            raise self.refusal(f"{mark!r} between these matrices does not go cell by cell")
        self.spend(max(left.size, right.size))
        result: Array = _OPERATORS[mark[-1]](left, right)
        return result

    def _operand(self, in_row: bool) -> Array:
        token = self.expect("number", "name", "(", "[")
        if token.kind == "number":
            return np.array([[float(token.text)]])
        if token.kind == "[":
            return self._matrix()
        if token.kind == "(":
            value = self._expression()
            self.expect(")")
            return value
        if token.text in _FUNCTIONS and token.text not in self.variables:
            self.expect("(")
            value = _FUNCTIONS[token.text](self._expression())
            self.expect(")")
        else:
            value, after = self.known(token.text), self._tokens[self._at]
            if after.kind == "(" and not (in_row and after.spaced):
                value = value[self.part(value)]
        self.spend(value.size)
        return value

    def _matrix(self) -> Array:
        rows, lines = [], []
        while not self.take("]"):
            if not self.take(";"):
                lines.append(self._tokens[self._at].line)
                rows.append(self._row())
        usual = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
        for line, row in zip(lines, rows, strict=True):
            if len(row) != usual:
                cause = f"the row has {len(row)} cells, where others have {usual}"
                raise file_error(self.place, line, cause, "give every row the same columns")
        self.row_lines = lines
        return np.array(rows, float).reshape(len(rows), usual)

    def _row(self) -> list[float]:
        if plain := self.take("row"):
            return list(map(float, plain.text.split()))
        cells: list[float] = []
        while self._tokens[self._at].kind not in (";", "]"):
            if (
                cells
                and not self._tokens[self._at].spaced
                and self._tokens[self._at - 1].kind != ","
            ):
                self.expect(",")
            if len(value := self._expression(in_row=True)) != 1:
                raise self.refusal("a table is put together from others")
            cells += value[0].tolist()
            self.take(",")
        return cells
