"""What the subcommands that search have in common."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from typing import Any

from nx_interdep._core.results import SearchInterrupted


def effort(options: Namespace) -> dict[str, Any]:
    limit = {} if options.time_limit is None else {"time_limit": options.time_limit}
    return {"seed": options.seed, "n_jobs": options.jobs, **limit}


def show_best(search: Callable[[], Any], show: Callable[[Any], None]) -> None:
    try:
        result = search()
    except (SearchInterrupted, Exception) as stop:
        if hasattr(stop, "best"):
            show(stop.best)
        raise
    show(result)
