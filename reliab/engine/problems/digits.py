"""Writes β and pf for many cases at once. One by one, that takes longer than FORM."""

import numpy as np

from reliab.spec import Array


def beta_and_pf(beta: Array, pf: Array, end: str) -> list[str]:
    """`f",{beta:.6f},{pf:.5e}{end}"` for |β| < 9.99 and pf from 1e-99 to 1. `end` ends a line."""
    text = np.tile(np.frombuffer(f",-0.000000,0.00000e-00{end}".encode(), np.uint8), (len(pf), 1))
    exponent = np.floor(np.log10(pf / 0.9999995))  # so that 9.999996 rounds up to the next decade
    for value, places in (
        (np.abs(beta) * 1e6, (9, 8, 7, 6, 5, 4, 2)),
        (pf * np.exp((5 - exponent) * np.log(10)), (17, 16, 15, 14, 13, 11)),
        (-exponent, (21, 20)),
    ):
        left = np.rint(value).astype(np.uint32)
        for place in places:
            rest = left // 10
            text[:, place] = left - 10 * rest + ord("0")
            left = rest
    text[~np.signbit(beta), 1] = 0
    text[exponent == 0, 19] = ord("+")
    return text.tobytes().replace(b"\0", b"").decode().splitlines(keepends=True)
