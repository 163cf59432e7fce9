"""What openpyxl does not tell of a sheet that it streams: merged cells and unsaved formulas."""

import re

from .table import Block

# Shaped like an error, so that the search for those finds it too.
UNSAVED = "#UNSAVED!"

_FORMULA_CELL = re.compile(
    rb"<(?P<prefix>(?:\w{1,20}:)?)c(?P<attributes>(?:\s[^<>]*+)?)>\s*+"
    rb"<(?P=prefix)f\b[^<>]*+>[^<]*+(?:</(?P=prefix)f>)?\s*+"
    rb"(?:(?P<saved><(?P=prefix)v\b[^<>]*+>)(?P<result>0?)\s*+(?:</(?P=prefix)v>)?\s*+)?"
    rb"</(?P=prefix)c>"
)
_FORMULA_END = re.compile(rb"f>\s*+<(?:\w{1,20}:)?v>(?!0?<)")
_NO_RESULT = re.compile(rb"<f\b[^<>]*+>[^<]*+(?:</f>)?+(?!<v>[^<\s])")
_TYPE = re.compile(rb"""\st=["'](\w*)["']""")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([$A-Z0-9]+:[$A-Z0-9]+)["']""")


def awaits_calculation(workbook_xml: bytes) -> bool:
    return bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", workbook_xml))


def with_unsaved_marked(xml: bytes, uncalculated: bool) -> bytes:
    """Make `UNSAVED` the value of each formula that has no result."""
    # XlsxWriter saves 0 for every formula, and asks for a calculation on opening.
    zero_is_unsaved = uncalculated and not _FORMULA_END.search(xml)

    def marked(cell: re.Match[bytes]) -> bytes:
        is_text = _TYPE.findall(cell["attributes"]) == [b"str"]
        if cell["saved"] and (is_text or (cell["result"] and not zero_is_unsaved)):
            return cell[0]
        prefix, attributes = cell["prefix"], _TYPE.sub(b"", cell["attributes"])
        value = b"<%bv>%b</%bv>" % (prefix, UNSAVED.encode(), prefix)
        return b'<%bc%b t="e">%b</%bc>' % (prefix, attributes, value, prefix)

    # A look at every cell is slow, and most sheets can do without.
    may_have_some = b":f" in xml or _NO_RESULT.search(xml) or (zero_is_unsaved and b"<f" in xml)
    return _FORMULA_CELL.sub(marked, xml) if may_have_some else xml


def merged_blocks(xml: bytes, width: int) -> list[Block]:
    """Return the merged cells, cut off after `width` columns."""
    from openpyxl.utils import range_boundaries

    ranges = (range_boundaries(text.decode()) for text in _MERGED.findall(xml))
    return [
        Block(top, left - 1, bottom, min(right, width) - 1)
        for left, top, right, bottom in ranges
        if left <= min(right, width)
    ]
