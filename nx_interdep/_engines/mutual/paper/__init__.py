"""Hida and Tsuchiya's two phases. They share no code with the compiled search, and so check it."""
