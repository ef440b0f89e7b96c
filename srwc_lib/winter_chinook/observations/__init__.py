"""The real stock: its counts and temperatures, and the life cycle fitted to them."""
