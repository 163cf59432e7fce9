"""Follow the statements of a case file to the tables that it would return."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array

from ...common.messages import Place, file_error
from .expressions import SAVE_PLAIN, Evaluator
from .tokens import Token, statements

TABLES = "bus", "gen", "branch", "dcline"

# What each function returns, in its order, which is not always that of the columns.
_INDICES = {
    function: dict(zip(names.split(), numbers, strict=True))
    for function, names, numbers in [
        (
            "idx_bus",
            "PQ PV REF NONE BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN "
            "LAM_P LAM_Q MU_VMAX MU_VMIN",
            [*range(1, 5), *range(1, 18)],
        ),
        (
            "idx_brch",
            "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF QF PT QT "
            "MU_SF MU_ST ANGMIN ANGMAX MU_ANGMIN MU_ANGMAX",
            [*range(1, 12), *range(14, 20), 12, 13, 20, 21],
        ),
        (
            "idx_gen",
            "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX MU_PMIN MU_QMAX MU_QMIN "
            "PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF",
            [*range(1, 11), *range(22, 26), *range(11, 22)],
        ),
        (
            "idx_cost",
            "PW_LINEAR POLYNOMIAL MODEL STARTUP SHUTDOWN NCOST COST",
            [1, 2, *range(1, 6)],
        ),
    ]
}
_CONSTANTS = {
    "pi": math.pi, "Inf": math.inf, "inf": math.inf, "NaN": math.nan, "nan": math.nan,
    "true": 1, "false": 0,
}  # fmt: skip
_BLOCKS = {"if", "for", "parfor", "while", "switch", "try"}
_ENDS = {"end", "endif", "endfunction", "endfor", "endwhile", "endswitch", "end_try_catch"}
_RUN_TEXT = {"eval", "evalc", "evalin", "assignin", "feval"}
_CELLS_PER_CHARACTER, _SPARE_CELLS = 5, 100_000


class Table(NamedTuple):
    cells: Array
    lines: list[int]


class Script:
    def __init__(self, place: Place, text: str) -> None:
        self.tables: dict[str, Table] = {}
        self.bus_names: list[Token] = []
        self._place, self._case = place, "mpc"
        self._values = Evaluator(place, _SPARE_CELLS + _CELLS_PER_CHARACTER * len(text))
        self._define(_CONSTANTS)
        with np.errstate(all="ignore"):  # as in MATLAB, 1/0 is Inf
            self._follow(statements(place, text))

    def _follow(self, rest: Iterator[list[Token]]) -> None:
        for count, tokens in enumerate(rest):
            word, alone = tokens[0].text, len(tokens) == 1
            if word == "function" and count == 0:
                self._name_case(tokens)
            elif word == "function" or (alone and word == "return"):
                return
            elif word in _ENDS and alone:  # of the function, or of an 'if' that holds
                continue
            elif word == "if":
                if not ((condition := self._values.whole(tokens)).size and condition.all()):
                    self._skip_block(tokens, rest)
            elif word == "define_constants" and alone:
                for indices in _INDICES.values():
                    self._define(indices)
            else:
                self._assign(tokens)

    def _name_case(self, tokens: list[Token]) -> None:
        outputs = [token.text for token in _sides(tokens)[0][1:] if token.kind == "name"]
        if len(outputs) > 1:
            raise self._old_version(tokens)
        self._case = outputs[0] if outputs else self._case

    def _skip_block(self, start: list[Token], rest: Iterator[list[Token]]) -> None:
        depth = 1
        for tokens in rest:
            if depth == 1 and tokens[0].text in ("else", "elseif"):
                raise self._unfollowed(tokens)
            # A block may open or end on the line of another's condition.
            words = [token.text for token in tokens]
            depth += sum(map(_BLOCKS.__contains__, words)) - (words[-1] in _ENDS)
            if depth == 0:
                return
        raise file_error(self._place, start[0].line, "'if' is never closed", "add its 'end'")

    def _assign(self, tokens: list[Token]) -> None:
        left, right = _sides(tokens)
        if not left or any(token.text in _RUN_TEXT for token in tokens):
            raise self._unfollowed(tokens)
        name = left[0].text
        owner, _, field = name.partition(".")
        if left[0].kind == "[" and len(right) > 1 and right[1].text in _INDICES:
            self._name_columns(left, _INDICES[right[1].text])
        elif (
            left[0].kind != "name" or name == self._case or (left[1:] and left[1].kind not in "({")
        ):
            raise self._unfollowed(tokens)
        elif owner == self._case and field == "version":
            if right[-1].text.strip("'\"") == "1":
                raise self._old_version(tokens)
        elif owner == self._case and field == "bus_name":
            kinds = "".join(token.kind[0] for token in tokens)
            if not re.fullmatch(r"n=\{[t,;]*}'?", kinds):
                raise self._unfollowed(tokens)
            self.bus_names = [token for token in right if token.kind == "text"]
        elif owner == self._case and field.partition(".")[0] in TABLES:
            self._set(left, right)
            cells = self._values.known(name)
            if len(left) == 1:
                is_written = right[1].kind == "[" and len(self._values.row_lines) == len(cells)
                lines = self._values.row_lines if is_written else [left[0].line] * len(cells)
            else:
                lines = self.tables[field].lines
            self.tables[field] = Table(cells, lines)
        elif owner == self._case or not field:  # The fields of other structs stay unknown.
            try:
                self._set(left, right)
            except ValueError:  # which does no harm unless a table is worked out from it
                if self._values.cells_left < 0:
                    raise
                self._values.variables[name] = None

    def _set(self, left: list[Token], right: list[Token]) -> None:
        values, name = self._values, left[0].text
        value = values.whole(right)
        if len(left) == 1:
            values.variables[name] = value.copy()
            return
        values.start(left[1:])
        matrix = values.known(name)
        rows, columns = values.part(matrix)
        values.expect("stop")
        if value.size != 1 and value.shape != (rows.size, columns.size):
            what = "rows or columns are deleted" if value.size == 0 else "the sides differ in shape"
            raise values.refusal(what)
        matrix[rows, columns] = value

    def _name_columns(self, left: list[Token], indices: dict[str, int]) -> None:
        names = [token.text for token in left[1:-1] if token.kind != ","]
        if self._case in names or not all(name.isidentifier() or name == "~" for name in names):
            raise self._unfollowed(left)
        self._define(dict(zip(names, indices.values(), strict=False)))

    def _define(self, numbers: dict[str, int] | dict[str, float]) -> None:
        self._values.variables |= {name: np.array([[x]], float) for name, x in numbers.items()}

    def _unfollowed(self, tokens: list[Token]) -> ValueError:
        start = "".join(" " * token.spaced + token.text for token in tokens[:12]).strip()[:60]
        cause = f"the statement that starts {start!r} may change the tables, and is not followed"
        return file_error(self._place, tokens[0].line, cause, f"remove it, or {SAVE_PLAIN}")

    def _old_version(self, tokens: list[Token]) -> ValueError:
        mend = "convert it with MATPOWER's savecase(NAME, loadcase(FILE))"
        return file_error(self._place, tokens[0].line, "version 1 of the format is not read", mend)


def _sides(tokens: list[Token]) -> tuple[list[Token], list[Token]]:
    """Split before the '='. The left is empty if there is none."""
    at = next((at for at, token in enumerate(tokens) if token.kind == "="), 0)
    return tokens[:at], tokens[at:]
