"""Lower bounds that improve steadily, where the exact search can only prove or fail."""
