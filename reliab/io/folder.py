"""Replaces a set of files in a folder, all of them or none."""

import os
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path

from reliab.errors import InputError


def check_writable(folder: Path) -> None:
    """Refuse a folder that could not be written, before any work is done for it."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"{folder}: cannot hold the results, since {nearest} is not a folder")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"{folder}: cannot hold the results, since {nearest} is read-only")


def replace_files(folder: Path, contents: Mapping[str, str | bytes | None]) -> None:
    """Write everything aside first, then swap it in, and swap back if any file will not move.

    None stands for a file that an earlier run may have written, and that would now mislead.
    """
    fresh = {
        name: x.encode("utf-8", errors="replace") if isinstance(x, str) else x
        for name, x in contents.items()
        if x is not None
    }
    try:
        for name in contents:
            if (folder / name).is_dir():
                raise InputError(f"{folder / name}: a folder is in the way of this result file")
        folder.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=".reliab-", dir=folder))
        moves: list[tuple[Path, Path]] = []
        try:
            for name, content in fresh.items():
                (staging / name).write_bytes(content)
            earlier = [
                (folder / n, staging / f"earlier-{n}") for n in contents if (folder / n).exists()
            ]
            for source, destination in earlier + [(staging / n, folder / n) for n in fresh]:
                moves.append((source, destination))
                os.replace(source, destination)
        except BaseException:
            for source, destination in reversed(moves):
                if not source.exists():
                    os.replace(destination, source)
            shutil.rmtree(staging)  # not reached, so the earlier files survive, if that fails
            raise
        shutil.rmtree(staging)
    except OSError as error:
        raise InputError(
            f"{folder}: the results could not be written ({error.strerror}). "
            "Is one of the files open in another program?"
        ) from None
