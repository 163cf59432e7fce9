"""The subcommand ``supply``."""

from __future__ import annotations

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections import defaultdict
from functools import partial
from typing import Any

from nx_interdep import supply as model
from nx_interdep._algorithms.supply.game import TARGETS
from nx_interdep._cli.common.plotting import save_plot
from nx_interdep._cli.common.searching import add_list_flag, effort, show_best
from nx_interdep._cli.common.table import ranking_length, save_table
from nx_interdep._cli.supply.inputs import read_system
from nx_interdep._cli.supply.output import Report
from nx_interdep._core.common.ranking import Ranking
from nx_interdep._core.supply.assets import Asset


def supply(options: Namespace) -> None:
    """Find the failures that leave least demand served, in networks with sources and needs."""
    _check_flags(options)
    count = ranking_length(options, [options.path])
    system = read_system(options)
    report = Report(system, options.json)

    def show(result: Any) -> None:
        failed = result.attack if isinstance(result, model.Defense) else result
        report.show(result, model.cascade(system, failed))
        save_plot(options, partial(model.draw_outage, system, failed))

    def show_ranking(ranking: Ranking) -> None:
        report.show_ranking(ranking)
        save_table(options, ranking, ("served", "asset"), report.spelling, report.label)
        save_plot(options, partial(model.draw_outage, system, ranking[0] if ranking else ()))

    if options.k is None:
        show(_find_assets(system, report, options.fail, "--fail"))
        return
    protected = _find_assets(system, report, options.protect, "--protect")
    common = {"targets": options.targets or "nodes", "protected": protected, **effort(options)}
    if count:
        search = partial(model.worst_attacks, system, options.k, count=count, **common)
        show_best(search, show_ranking)
    elif options.budget is None:
        show_best(partial(model.critical_assets, system, options.k, **common), show)
    else:
        show_best(partial(model.best_defense, system, options.k, options.budget, **common), show)


def _check_flags(options: Namespace) -> None:
    if (options.k is None) == (options.fail is None):
        raise ValueError("Give either -k, to find the worst failures, or --fail, to simulate some.")
    if options.budget is not None and (options.top, options.csv) != (None, None):
        raise ValueError("--top and --csv list attacks, and --budget plans a defence: give one.")
    searching = "targets", "budget", "protect", "time_limit", "jobs", "top", "csv"
    for flag in searching if options.k is None else ():
        if getattr(options, flag) not in (None, []):
            raise ValueError(f"--{flag.replace('_', '-')} goes with -k, not with --fail.")


def _find_assets(system: model.System, report: Report, names: list[str], flag: str) -> list[Asset]:
    """Match whole spellings, since an id may hold a colon itself. Ids come before labels."""
    spellings: dict[str, set[Asset]] = defaultdict(set)
    for network, graph in system.networks.items() if names else ():
        for node in graph:
            spellings[f"{network}:{node}"].add((network, node))
        for u, v, key in graph.edges(keys=True):
            for a, b in [(u, v)] if graph.is_directed() else [(u, v), (v, u)]:
                for name in f"{network}:{a}:{b}", f"{network}:{a}:{b}:{key}":
                    spellings[name].add((network, u, v, key))
    if unknown := set(names).difference(spellings):
        for node in system.value:
            if (label := report.label(node)) is not None and f"{node[0]}:{label}" in unknown:
                spellings[f"{node[0]}:{label}"].add(node)
    for name in names:
        if len(spellings[name]) > 1:
            choices = sorted(":".join(map(str, asset)) for asset in spellings[name])
            raise ValueError(
                f"{flag} names {name}, which is several assets: give {' or '.join(choices)}."
            )
        if not spellings[name]:
            raise ValueError(
                f"{flag} names {name}, which is not in the system: write a node as NETWORK:ID, as "
                f"in {next(iter(spellings))}, and a link as NETWORK:ID:ID."
            )
    return [asset for name in names for asset in spellings[name]]


def add_supply_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "path", metavar="PATH", help="a folder of tables, a workbook, or a MATPOWER case"
    )
    parser.add_argument(
        "--limits",
        action=BooleanOptionalAction,
        help="use outputs and capacities (default: in a MATPOWER case, but not in tables)",
    )
    parser.add_argument(
        "--balance",
        metavar="COLUMN",
        help="a signed column of the nodes: positive at sources, negative at consumers",
    )
    add_list_flag(
        parser, "--columns", "ROLE=NAME", "columns with unusual names, as in value=Households"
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
