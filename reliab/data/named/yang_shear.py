"""Reads the MATLAB file of the shear compilation in github.com/cedavidyang/FRP_reliability."""

from reliab.io import matlab
from reliab.io.table import Table

HEADER = (
    *("programme", "specimen", "fc_MPa", "bw_mm", "h_mm", "d_mm", "frp_bottom_mm", "frp_top_mm"),
    *("section", "a_mm", "a_over_d", "link_type", "link_diameter_mm", "link_spacing_mm", "Es_MPa"),
    *("fyw_MPa", "rho_w_percent", "fibre", "layout", "scheme", "Ef_MPa", "tf_mm", "ffu_MPa"),
    *("wf_mm", "sf_mm", "hfe_mm", "angle_deg", "crack_angle_deg", "V_test_kN", "Vf_test_kN"),
)
BLOCKS = """
    1 4 8 10 14 20 29 31 34 36 37 45 48 52 54 56 57 62 75 80 82 83 85 87 91 94 102 108 112 115
    117 126 131 135 138 143 147 149 150 156 158 159 160 162 163 164 166 169 177 187 190 192 195
    196 206 209 233 234 235 238 250 251 253 255 257 260 263 270 273 275 278 288 295 298 302 308
    311 312 318 322 326 329 335 350 351 355 364 365 369 372 373 374 375 376 379 381
"""
"""The first beam of each reference. The file names it once, somewhere within its block, so these
are model-labelled."""


def table(content: bytes) -> Table:
    """A row's number is the beam's place in the compilation, from 1."""
    rows = [row[1:31] for row in matlab.cells(content, "tmpTXT", "TEST_DATABASE_NUM")[3:]]
    starts = [int(start) - 1 for start in BLOCKS.split()]
    for first, after in zip(starts, [*starts[1:], len(rows)], strict=True):
        name = next(row[0] for row in rows[first:after] if row[0])
        for row in rows[first:after]:
            row[0] = name
    section = HEADER.index("section")
    rows = [[*row, "no" if row[section].startswith("R") else "yes"] for row in rows]
    return Table([*HEADER, "flanged"], rows, list(range(1, len(rows) + 1)), [])
