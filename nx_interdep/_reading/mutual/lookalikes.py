"""Warn of ids that a person would take for the same."""

import re
import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence

from ..common.ids import is_integer
from .contents import Contents

_TRAILING = " .,;:!?\u3001\u3002"
_RESPELLED = re.compile(
    r"[0-9]{1,15}(\.0+|(\.[0-9]+)?E\+[0-9]{2})"
)  # as spreadsheets write integers
_SHOWN = 5
_NORMALIZED = 500  # More could take quadratic time.


def warn_of_lookalikes(
    files: Sequence[Contents], nodes: Iterable[str], layers: Iterable[str]
) -> None:
    groups = [*_groups(layers), *_groups(nodes)]
    if not groups:
        return
    shown = [
        " and ".join(_with_line(files, name) for name in group[:_SHOWN])
        for group in groups[:_SHOWN]
    ]
    more = f", and {len(groups) - _SHOWN} more such groups" if len(groups) > _SHOWN else ""
    warnings.warn(
        f"{', '.join(str(file.place) for file in files)}: {', '.join(shown)}{more} differ only in "
        "case, width, notation or trailing punctuation, and were kept apart; if they are one, "
        "spell them alike",
        stacklevel=2,
    )


def _groups(names: Iterable[str]) -> list[list[str]]:
    alike = defaultdict(list)
    names = list(names)
    for name in () if all(map(is_integer, names)) else names:
        plain = unicodedata.normalize("NFKC", name[:_NORMALIZED]) + name[_NORMALIZED:]
        if _RESPELLED.fullmatch(plain) and float(plain).is_integer():
            plain = str(int(float(plain)))
        alike[plain.casefold().rstrip(_TRAILING) or name].append(name)
    return sorted(sorted(group) for group in alike.values() if len(group) > 1)


def _with_line(files: Sequence[Contents], name: str) -> str:
    for file in files:
        if line := file.lines.get(name):
            return f"{name[:60]!r} ({f'{file.place}, ' if len(files) > 1 else ''}line {line})"
    return repr(name[:60])
