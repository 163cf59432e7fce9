"""Compiled heuristics on one incremental cascade."""
