"""Compiling kernels, and the small tools that the kernels of every model use."""
