"""Imports of optional dependencies."""

import importlib
from types import ModuleType


def require(module: str, *, extra: str, feature: str, package: str = "") -> ModuleType:
    """Import `module`, or say which extra provides it. `package` is its name for pip, if other."""
    package = package or module
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{feature} needs {package}. Install it with `pip install {package}`, "
            f"or install osbpplot with its [{extra}] extra."
        ) from error
