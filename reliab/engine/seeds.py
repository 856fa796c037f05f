"""Random streams that depend on the seed and on what they are for, never on the worker."""

import zlib

import numpy as np


def stream(seed: int, *purpose: str | int) -> np.random.SeedSequence:
    key = tuple(zlib.crc32(p.encode()) if isinstance(p, str) else int(p) for p in purpose)
    return np.random.SeedSequence(seed, spawn_key=key)
