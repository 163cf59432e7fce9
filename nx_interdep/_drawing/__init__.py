"""Pictures, one kind to a module. Matplotlib is loaded only when one is drawn."""
