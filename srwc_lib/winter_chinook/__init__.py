"""The management strategy evaluation for Sacramento River winter Chinook. `__init__.pyi` lists the names here."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
