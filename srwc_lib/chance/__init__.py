"""Random numbers, and the errors of what is estimated from them."""
