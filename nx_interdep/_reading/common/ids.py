"""Tell numbers from names."""

import re
from collections.abc import Collection
from typing import Any

from .bad_cells import is_error
from .frames import Cell

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,3999}")  # Python refuses much longer ones.
# Loose on purpose: weights are only recognised, never used.
_NUMBER = re.compile(r"[-+\u2212]?[.,]?\d[\d.,]*([eE][-+]?\d+|[dD][-+]\d+)?%?")
_ZERO = re.compile(r"[-+\u2212]?[0\uff10.,]+([eEdD].*|%)?")
_ONE = re.compile(r"(?i)\+?1([.,]0*)?([ed][-+]?0+)?")


def is_integer(text: str) -> bool:
    """Tell whether `text` is how Python writes an integer, as '7' is and '007' is not."""
    return bool(_INTEGER.fullmatch(text))


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def is_zero(text: str) -> bool:
    return bool(_ZERO.fullmatch(text)) and is_number(text)


def is_one(text: str) -> bool:
    return bool(_ONE.fullmatch(text))


def is_missing(text: str) -> bool:
    return text.casefold() in {"", "-", "?", "na", "n/a", "#n/a", "nan", "none", "null"}


def is_weight(text: str) -> bool:
    if is_number(text) or is_missing(text):
        return True
    return text.casefold() in {"{}", "inf", "-inf"} or is_error(text)


def typed_ids(texts: Collection[str]) -> dict[str, Any]:
    """Map each text to its id: an int if all are plain integers, else the text itself.

    A DataFrame's labels stay as they were.
    """
    if all(isinstance(text, Cell) for text in texts):
        return {text: text.label for text in texts}  # type: ignore[attr-defined]
    if all(map(is_integer, texts)):
        return {text: int(text) for text in texts}
    return {text: str(text) for text in texts}
