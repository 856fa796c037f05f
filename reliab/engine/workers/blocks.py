"""Finished blocks on disk. Each holds only numbers and text, and appears whole or not at all."""

import hashlib
import json
import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
import scipy
from numpy.typing import NDArray

from reliab.engine.workers import code

Block = dict[str, NDArray[Any]]


def fingerprint(*parts: Any) -> str:
    """Names a piece of work by all that its results depend on, but for reliab's code."""
    digest = hashlib.sha256()

    def add(part: Any) -> None:
        if isinstance(part, np.ndarray):
            digest.update(np.ascontiguousarray(part).data)
        elif isinstance(part, list | tuple | Mapping):
            for item in part.items() if isinstance(part, Mapping) else part:
                add(item)
        elif is_dataclass(part):
            add((type(part).__name__, vars(part)))
        else:
            digest.update(repr(part).encode(errors="backslashreplace"))
        digest.update(b"\0")

    add((np.__version__, scipy.__version__, *parts))
    return digest.hexdigest()[:24]


class Store:
    def __init__(self, parent: Path, key: str) -> None:
        self.folder = parent / f"blocks-{code.checksum()}-{key}"

    def load(self, index: int) -> Block | None:
        """None if the block is absent or damaged."""
        try:
            with (self.folder / f"{index}.npz").open("rb") as file, np.load(file) as stored:
                columns, content = json.loads(stored["columns"].item()), stored["content"]
            parts = np.split(content, np.cumsum([size for *_, size in columns])[:-1])
            each = zip(columns, parts, strict=True)
            return {name: _unpacked(kind, part.tobytes()) for (name, kind, _), part in each}
        except (OSError, EOFError, KeyError, TypeError, ValueError, BadZipFile):
            return None

    def save(self, index: int, block: Block) -> None:
        """In two arrays, since one for each of a study's hundreds of columns is slow to write."""
        packed = {name: _packed(column) for name, column in block.items()}
        columns = [(name, block[name].dtype.str, len(part)) for name, part in packed.items()]
        content = b"".join(packed.values())
        self.folder.mkdir(parents=True, exist_ok=True)
        partial = self.folder / f"{index}.{os.getpid()}.part"
        with partial.open("wb") as file:
            np.savez(file, columns=json.dumps(columns), content=np.frombuffer(content, np.uint8))
        partial.replace(self.folder / f"{index}.npz")

    def remove(self) -> None:
        with suppress(OSError):
            shutil.rmtree(self.folder)


def _packed(column: NDArray[Any]) -> bytes:
    """NumPy would pickle a column of objects, and reading a pickle can run code."""
    if column.dtype != object:
        return column.tobytes()
    values = column.tolist()
    alike = isinstance(values[0], str) and values.count(values[0]) == len(values)
    packed = {"values": values[:1] if alike else values, "times": len(values) if alike else 1}
    return json.dumps(packed, default=np.generic.item).encode()


def _unpacked(kind: str, content: bytes) -> NDArray[Any]:
    if np.dtype(kind) != object:
        return np.frombuffer(content, kind).copy()
    packed = json.loads(content)
    return np.repeat(np.array(packed["values"], dtype=object), packed["times"])
