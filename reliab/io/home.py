"""Where reliab keeps a user's own files."""

import os
from collections.abc import Callable
from pathlib import Path

import platformdirs


def _home(usual: Callable[[str], Path]) -> Path:
    home = os.environ.get("RELIAB_HOME")
    return Path(home) if home else usual("reliab")


def checkpoints() -> Path:
    return _home(platformdirs.user_cache_path) / "checkpoints"


def databases() -> Path:
    return _home(platformdirs.user_data_path) / "databases"
