"""A second process for solvers, which nothing else can stop or keep apart."""
