"""The flag ``--plot``."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from nx_interdep._drawing.common.look import require_matplotlib


def check_plot(options: Namespace) -> None:
    """Refuse now what would otherwise fail after a long search."""
    if options.plot is None:
        return
    require_matplotlib()
    import matplotlib
    from matplotlib.backend_bases import FigureCanvasBase

    matplotlib.use("agg")
    path = Path(options.plot)
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise ValueError(f"--plot {path} must end in a picture type, such as .png, .svg or .pdf.")
    if not path.parent.is_dir():
        raise ValueError(f"--plot {path} is in a folder that does not exist.")


def save_plot(options: Namespace, draw: Callable[[], Any]) -> None:
    if options.plot is not None:
        import matplotlib.pyplot as plt

        figure = draw()
        figure.savefig(options.plot, dpi=150)
        plt.close(figure)
