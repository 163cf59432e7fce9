"""The results of ``supply`` as text for people, or as one JSON object."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from typing import Any

from nx_interdep import supply
from nx_interdep._cli.common.output import counted, print_json, print_line
from nx_interdep._cli.common.table import show_table
from nx_interdep._core.common.ranking import Ranking
from nx_interdep._core.supply.assets import Asset
from nx_interdep._core.supply.results import FAILED, show_value


class Report:
    def __init__(self, system: supply.System, as_json: bool) -> None:
        self._system, self._as_json = system, as_json
        self._intact = supply.cascade(system)

    def show(self, result: Any, outage: supply.Outage) -> None:
        """Print an attack, a defence or a list of failed assets, with the outage that follows."""
        if self._as_json:
            print_json(**self._fields(result), **self._outage_fields(result, outage))
            return
        self._show_system()
        verdict = ""
        if isinstance(result, supply.Defense):
            print_line("protect", self._names(result.assets))
            bound = self._amount(result.attack.lower_bound, down=True)
            verdict = _verdict(result.optimal, f"this defence guarantees {bound}")
        elif isinstance(result, supply.Attack):
            bound = self._amount(result.lower_bound, down=True)
            verdict = _verdict(result.optimal, f"the optimum is at least {bound}")
        print_line("attack" if verdict else "failed", self._names(outage.failed))
        print_line(
            "served", f"{self._amount(outage.served)} of {self._amount(outage.total)}{verdict}"
        )
        self._show_losses(outage)

    def show_ranking(self, ranking: Ranking) -> None:
        if not self._as_json:
            self._show_system()
            show_table(ranking, "served", self._amount, self._names)
            return
        print_json(
            attacks=[self._fields(attack) | {"served": attack.served} for attack in ranking],
            complete=ranking.complete,
            total=self._intact.total,
            intact_size=len(self._intact.working),
            intact_served=self._intact.served,
            **self._labels(ranking.appearances()),
        )

    def _show_system(self) -> None:
        system, intact = self._system, self._intact
        nodes, links = len(system.value), sum(graph.size() for graph in system.networks.values())
        print_line(
            "system",
            f"{counted(nodes, 'node')}, {counted(links, 'link')}, "
            f"{counted(len(system.needs), 'need')}; when intact, "
            f"{len(intact.working)} nodes work and {self._amount(intact.served)} is served",
        )

    def _show_losses(self, outage: supply.Outage) -> None:
        width = max(len(str(name)) for name in self._system.networks) + 1
        for place, (name, before) in enumerate(self._intact.served_by_network.items()):
            causes = Counter(
                loss.cause
                for node, loss in outage.lost.items()
                if node[0] == name and (node in self._intact.working or loss.cause == FAILED)
            )
            lost = (
                f"{self._amount(before - outage.served_by_network[name])} of {self._amount(before)}"
            )
            why = ", ".join(
                f"{count} {cause}" for cause, count in sorted(causes.items(), key=_by_cause)
            )
            print_line(
                "" if place else "lost",
                f"{f'{name}:':<{width}} {lost}" + (f" ({why})" if why else ""),
            )

    def _fields(self, result: Any) -> dict[str, Any]:
        if not isinstance(result, supply.Attack | supply.Defense):
            return {"assets": self._in_order(result)}
        attack = result.attack if isinstance(result, supply.Defense) else result
        fields = {
            "assets": self._in_order(result.assets),
            "lower_bound": attack.lower_bound,
            "optimal": result.optimal,
        }
        if attack is not result:
            fields["attack"] = self._fields(attack) | {"served": attack.served}
        return fields

    def _outage_fields(self, result: Any, outage: supply.Outage) -> dict[str, Any]:
        return {
            "served": outage.served,
            "total": outage.total,
            "intact_size": len(self._intact.working),
            "intact_served": self._intact.served,
            "served_by_network": outage.served_by_network,
            "lost": outage.records(),
        } | self._labels([*outage.lost, *getattr(result, "assets", ())])

    def _labels(self, shown: Collection[Asset]) -> dict[str, Any]:
        labels = {self.spelling(v): text for v in shown if (text := self.label(v)) is not None}
        return {"labels": labels} if labels else {}

    def _in_order(self, assets: Collection[Asset]) -> list[Asset]:
        numbering = self._system._assets
        return numbering.labels(numbering.numbers(list(assets), "assets"))

    def _names(self, assets: Collection[Asset]) -> str:
        return ", ".join(map(self._name, self._in_order(assets))) or "nothing"

    def _name(self, asset: Asset) -> str:
        label = self.label(asset)
        return self.spelling(asset) + ("" if label is None else f" ({label})")

    def spelling(self, asset: Asset) -> str:
        """Write an asset as the flags take it."""
        graph = self._system.networks[asset[0]]
        alone = len(asset) > 2 and graph.number_of_edges(*asset[1:3]) == 1
        return ":".join(map(str, asset[:3] if alone else asset))

    def label(self, node: Asset) -> Any:
        if len(node) > 2:
            return None
        data = self._system.networks[node[0]].nodes[node[1]]
        names = {key.casefold(): value for key, value in data.items()}
        return names.get("label", names.get("name"))

    def _amount(self, value: float, down: bool = False) -> str:
        return show_value(value, self._system.total, down)


def _verdict(optimal: bool, otherwise: str) -> str:
    return ", proved optimal" if optimal else f", not proved optimal; {otherwise}"


def _by_cause(item: tuple[str, int]) -> bool:
    return item[0] != FAILED
