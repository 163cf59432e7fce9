"""Colours, legends and layouts."""
