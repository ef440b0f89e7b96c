"""Publishing notebooks as web pages and documents. Nothing here knows what the notebooks are about."""
