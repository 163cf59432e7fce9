"""Read networks from files.

Each module takes one step: a `source` to `text` or sheets, text to a `table`, one of the `formats`
to `contents`, and contents to `graphs`. The package `supply` builds on the same tables.
"""

from .layer_files import read_layers
from .multiplex import read_multiplex

__all__ = ["read_layers", "read_multiplex"]
