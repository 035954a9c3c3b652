"""Production planning for process industries. __init__.pyi lists the whole public API."""

import lazy_loader

# Names are loaded on first use, so that `millplan --help` and the solver's process start at once.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
