"""The command's flags."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any, NoReturn

from nx_interdep import __version__
from nx_interdep._algorithms.supply.game import TARGETS
from nx_interdep._cli import commands
from nx_interdep._cli.supply import supply
from nx_interdep._cli.table import DEFAULT_TOP


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation would stop working as soon as a new flag shared its start.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"nx-interdep: error: {message} (see {self.prog} --help)\n")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="nx-interdep",
        description="Cascading failures and critical nodes in interdependent networks.",
    )
    parser.add_argument("--version", action="version", version=f"nx-interdep {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(
        run: Callable[[argparse.Namespace], None],
        add_input: Callable[[argparse.ArgumentParser], None] = _add_files,
    ) -> argparse.ArgumentParser:
        subparser = subparsers.add_parser(run.__name__, help=run.__doc__, description=run.__doc__)
        subparser.set_defaults(command=run)
        add_input(subparser)
        _add_common(subparser)
        return subparser

    critical = command(commands.critical)
    critical.add_argument("-k", type=int, help="how many nodes to attack")
    critical.add_argument(
        "--method", choices=commands.METHODS, default="search", help="default: search"
    )
    _add_search(critical)
    _add_ranking(critical)

    defend = command(commands.defend)
    defend.add_argument("-k", type=int, help="how many nodes the attacker takes")
    defend.add_argument("--budget", type=int, required=True, help="how many nodes to protect")
    _add_search(defend)

    _add_search(command(commands.dismantle))

    cascade = command(commands.cascade)
    cascade.add_argument(
        "--attack",
        nargs="+",
        action="extend",
        default=[],
        metavar="NODE",
        help="the nodes that fail first",
    )

    assets = command(supply, _add_supply)
    _add_search(assets, "asset")
    _add_ranking(assets)
    return parser


def _add_supply(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", metavar="PATH", help="a folder of tables, or a workbook")
    parser.add_argument(
        "--balance",
        metavar="COLUMN",
        help="a signed column of the nodes: positive at sources, negative at consumers",
    )
    parser.add_argument(
        "--columns",
        nargs="+",
        action="extend",
        default=[],
        metavar="ROLE=NAME",
        help="columns with unusual names, as in value=Households",
    )
    parser.add_argument("-k", type=int, help="find the worst failure of at most K assets")
    parser.add_argument("--targets", choices=TARGETS, help="what can be attacked (default: nodes)")
    parser.add_argument(
        "--budget", type=int, metavar="N", help="with -k, find the N assets to protect"
    )
    parser.add_argument(
        "--fail",
        nargs="*",
        action="extend",
        metavar="ASSET",
        help="simulate this failure instead: a node is NETWORK:ID, and a link NETWORK:ID:ID",
    )


def _add_files(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="a multiplex file, a file per layer, or one network; by default a generated pair",
    )
    parser.add_argument(
        "--layers", nargs="+", metavar="LAYER", help="the layers of a multiplex file to use"
    )
    parser.add_argument(
        "--columns",
        nargs="+",
        default=[],
        metavar="COLUMN",
        help="a table's columns, by name or by position from 0: FROM TO, or LAYER FROM TO",
    )
    parser.add_argument(
        "--keep-out-of-service",
        action="store_true",
        help="keep the links that a status column marks as out of service",
    )


def _add_common(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", help="the files' encoding, if it is not Unicode")
    parser.add_argument("--plot", metavar="FILE", help="also draw the result, as PNG, SVG or PDF")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _add_search(parser: argparse.ArgumentParser, target: str = "node") -> None:
    parser.add_argument(
        "--protect",
        nargs="+",
        action="extend",
        default=[],
        metavar=target.upper(),
        help=f"{target}s that cannot be attacked",
    )
    parser.add_argument(
        "--time-limit", type=float, metavar="S", help="stop after S seconds with the best so far"
    )
    parser.add_argument("--seed", type=int, default=0, help="seed of the annealing (default: 0)")
    parser.add_argument("--jobs", type=int, metavar="N", help="threads; -1 for one per core")


def _add_ranking(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--top", type=int, metavar="N", help="list the N worst attacks")
    parser.add_argument(
        "--csv",
        metavar="FILE",
        help=f"also write that list as a table; N is {DEFAULT_TOP} unless given",
    )
