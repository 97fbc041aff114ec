"""Imports of optional dependencies."""

import importlib
from types import ModuleType


def require(module: str, *, extra: str, feature: str) -> ModuleType:
    """Import `module`, or say which extra provides it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{feature} needs {module}. Install it with `pip install {module}`, "
            f"or install osbpplot with its [{extra}] extra."
        ) from error
