"""Engines know arrays of node numbers only, never graphs or labels."""
