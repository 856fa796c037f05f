"""Reads the MATLAB file of the flexure compilation in github.com/cedavidyang/FRP_reliability."""

from reliab.io import matlab
from reliab.io.table import Table

HEADER = (
    *("programme", "specimen", "bw_mm", "h_mm", "beff_mm", "hf_mm", "end_gap_mm", "a_mm"),
    *("span_mm", "d_mm", "d2_mm", "fc_MPa", "Es_GPa", "fy_MPa", "As_mm2", "Es2_GPa", "fy2_MPa"),
    *("As2_mm2", "adhesive_mm", "fibre", "Ef_GPa", "ffu_MPa", "tf_mm", "bf_mm", "reported_V_kN"),
    *("M_test_kNm", "set_up", "failure"),
)
"""The file calls the flange bf and tf, the gap to the FRP's end a, and the shear span B."""
FIBRES = {"C": "CFRP", "G": "GFRP", "A": "AFRP", "CG": "hybrid"}
FAILURES = {"IC": "intermediate debonding", "rupture": "rupture"}
CANTILEVER = "c.b.t."


def table(content: bytes) -> Table:
    """A row's number is the beam's place in the compilation, from 1."""
    rows, programme = [], ""
    for cells in matlab.cells(content, "tmpTXT", "TEST_DATABASE_NUM")[3:]:
        row = dict(zip(HEADER, cells[1:], strict=True))
        row["programme"] = programme = row["programme"] or programme
        row["fibre"] = FIBRES[row["fibre"].partition("-")[0]]
        row["failure"] = FAILURES[row["failure"]]
        if row["set_up"] == CANTILEVER:  # it acts as half of a simple span
            row["span_mm"] = ""
        rows.append([*row.values(), "unanchored"])
    return Table([*HEADER, "scheme"], rows, list(range(1, len(rows) + 1)), [])
