"""The real stock, and fitting the model to it."""
