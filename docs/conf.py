"""Sphinx settings. The site builds offline, so it links to no other project's inventory."""

import nx_interdep

project = "nx-interdep"
author = "the nx-interdep developers"
copyright = f"2026, {author}"
release = nx_interdep.__version__

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "numpydoc",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["_build", "examples"]
default_role = "literal"
autodoc_typehints = "none"
numpydoc_show_class_members = False
templates_path = ["_templates"]

html_theme = "pydata_sphinx_theme"
html_title = "nx-interdep"
html_theme_options = {"header_links_before_dropdown": 5, "navigation_with_keys": False}
html_sidebars = {"index": []}

sphinx_gallery_conf = {
    "examples_dirs": "examples",
    "gallery_dirs": "auto_examples",
    "within_subsection_order": "FileNameSortKey",
    "abort_on_example_error": True,
    "download_all_examples": False,
}

# The first search ever compiles, which should not show in an example's running time.
nx_interdep.precompile()
