"""What the user has uploaded. A study or a project may name these files, and no others."""

import re
from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import Any

from reliab.data.public import NAMED
from reliab.errors import InputError, KeyFault
from reliab.guides.catalogue import is_file

MOST_BYTES, MOST_FILES = 20_000_000, 20
TABLES = (".xlsx", ".xls", ".csv", ".tsv", ".txt")
_UNSAFE = re.compile(r'[\\/:*?"<>|#\x00-\x1f\ud800-\udfff]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *\.", re.IGNORECASE)


def plain_name(path: str) -> str:
    """With no folder, and nothing that any system forbids in a name."""
    name = _UNSAFE.sub("_", PureWindowsPath(path).name).strip(" .")
    name = name.encode()[-200:].decode(errors="ignore")
    return f"_{name}" if _DEVICE.match(name) else name


class Uploads:
    """They are held in memory, by name."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}

    def add(self, path: str, content: bytes) -> str:
        if not (name := plain_name(path)).lower().endswith(TABLES):
            raise InputError(f"{name}: a file of tests should end in {', '.join(TABLES)}")
        if name not in self.files and len(self.files) >= MOST_FILES:
            raise InputError(f"The app holds up to {MOST_FILES} files. Start it again for more")
        self.files[name] = content
        return name

    def for_work(
        self, keys: Mapping[str, Any], more: Mapping[str, bytes] | None = None
    ) -> tuple[dict[str, Any], dict[str, bytes]]:
        """A study's or a project's keys with only plain names of files, and those files.

        Every calculation of the app passes through here. `more` are files that the app has made.
        """
        refuse_code(keys)
        known, needed = {**self.files, **(more or {})}, {}

        def resolved(key: str, source: Any) -> Any:
            if isinstance(source, list):
                return [resolved(key, each) for each in source]
            if not isinstance(source, str):
                raise KeyFault(key, "should be the name of a file or of a database")
            if source in NAMED:
                return source
            path, sheet = re.fullmatch(r"(.*?)(?:#([^#/\\]*))?", source, re.DOTALL).groups()  # type: ignore[union-attr]
            if (name := plain_name(path)) not in known:
                raise KeyFault(key, f"the app reads only what you upload. Drop {name} on My tests")
            needed[name] = known[name]
            return f"{name}#{sheet}" if sheet else name

        named = {key: resolved(key, keys[key]) for key in ("tests", "database") if key in keys}
        return {**keys, **named}, needed


def refuse_code(keys: Mapping[str, Any]) -> None:
    """A study or a project can name a Python file as its model, which reliab would then run."""
    for key in ("model", "models", "model_files"):
        names = keys.get(key, [])
        for name in names if isinstance(names, list) else [names]:
            if key == "model_files" or not isinstance(name, str) or is_file(name):
                cause = f"the app never runs a model's own file, such as {name}"
                raise KeyFault(key, f"{cause}. If you trust it, use the command line")
    if isinstance(inner := keys.get("study"), Mapping):
        refuse_code(inner)
