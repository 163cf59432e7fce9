"""Time limits, progress and Ctrl-C; and how rankings and losses are handed back."""
