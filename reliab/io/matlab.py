"""Reads a spreadsheet that MATLAB has saved as one array of its text and one of its numbers."""

import io

import numpy as np
import scipy


def cells(content: bytes, texts: str, numbers: str) -> list[list[str]]:
    """`texts` and `numbers` name the two arrays."""
    stored = scipy.io.loadmat(io.BytesIO(content), squeeze_me=True)
    return [
        [
            " ".join(text.split()) if isinstance(text, str) else "" if np.isnan(x) else f"{x:.10g}"
            for text, x in zip(*pair, strict=False)
        ]
        for pair in zip(stored[texts], stored[numbers], strict=True)
    ]
