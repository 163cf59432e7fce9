"""Read the layers of an interdependent network from files.

Each module takes one step: bytes to `text`, text to a `table`, its `header` to column
positions, rows to `links`, and links to `graphs`.
"""

from .layer_files import read_layer_files
from .multiplex import read_multiplex

__all__ = ["read_layer_files", "read_multiplex"]
