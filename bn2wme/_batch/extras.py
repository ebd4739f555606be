"""Imports an optional library, or tells the user which extra installs it."""

from __future__ import annotations

import importlib
from typing import Any

from bn2wme._base.errors import Error


def require(module: str, extra: str) -> Any:
    """Import a module, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise Error(
            f"{extra.title()} support is not installed ({error}); "
            f"add it with: pip install 'bn2wme[{extra}]'"
        ) from None
