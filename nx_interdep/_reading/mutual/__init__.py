"""From a `source`, through one of the `formats`, to `contents` and then to `graphs`."""
