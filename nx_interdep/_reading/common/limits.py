"""Limits far above real data, past which a file is refused before it can exhaust the machine."""

from .messages import Place, file_error

LONGEST_LINE = 1_000_000
DEEPEST_NESTING = 100
MOST_DEFAULTS = 200
MOST_UNPACKED = 500_000_000
MOST_CELLS = 50_000_000
# Data that unpacks to more than ALWAYS_UNPACKED may grow this many times at most.
HIGHEST_RATIO, ALWAYS_UNPACKED = 100, 50_000_000
# Nodes that a file only counts, and neither lists nor links.
MOST_UNLISTED_NODES = 200_000
# Every layer has every node.
MOST_NODES_IN_ALL_LAYERS = 20_000_000


def split_lines(place: Place, text: str) -> list[str]:
    lines = text.split("\n")
    if max(map(len, lines)) > LONGEST_LINE:
        number = next(i for i, line in enumerate(lines, 1) if len(line) > LONGEST_LINE)
        cause = f"the line is longer than the limit of {LONGEST_LINE:,} characters"
        raise file_error(place, number, cause, "write one row per line")
    return lines


def check_nesting(place: Place, depth: int) -> None:
    if depth > DEEPEST_NESTING:
        cause = f"it is nested deeper than the limit of {DEEPEST_NESTING} levels"
        raise file_error(place, None, cause, "export it again as a flat graph")


def check_unpacked(place: Place, packed: int, unpacked: int, mend: str) -> None:
    if unpacked > MOST_UNPACKED or unpacked > max(ALWAYS_UNPACKED, HIGHEST_RATIO * packed):
        cause = (
            f"it unpacks to more than the limit of {MOST_UNPACKED // 10**6} MB, or to over "
            f"{ALWAYS_UNPACKED // 10**6} MB and {HIGHEST_RATIO} times its size"
        )
        raise file_error(place, None, cause, mend)
