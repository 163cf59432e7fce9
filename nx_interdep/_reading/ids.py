"""Tell numbers from names."""

import re
from collections.abc import Collection
from typing import Any

from .frames import Cell

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,3999}")  # Python refuses much longer ones.
# Loose on purpose: weights are only recognised, never used.
_NUMBER = re.compile(r"[-+\u2212]?[.,]?\d[\d.,]*([eE][-+]?\d+)?%?")


def is_integer(text: str) -> bool:
    """Tell whether `text` is how Python writes an integer, as '7' is and '007' is not."""
    return bool(_INTEGER.fullmatch(text))


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def is_missing(text: str) -> bool:
    return text.casefold() in {"", "-", "?", "na", "n/a", "#n/a", "nan", "none", "null"}


def is_weight(text: str) -> bool:
    return is_number(text) or is_missing(text) or text.casefold() in {"{}", "inf", "-inf"}


def typed_ids(texts: Collection[str]) -> dict[str, Any]:
    """Map each text to its id: an int if all are plain integers, else the text itself.

    A DataFrame's labels stay as they were.
    """
    if all(isinstance(text, Cell) for text in texts):
        return {text: text.label for text in texts}  # type: ignore[attr-defined]
    if all(map(is_integer, texts)):
        return {text: int(text) for text in texts}
    return {text: str(text) for text in texts}
