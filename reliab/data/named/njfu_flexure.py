"""Reads the workbook of github.com/NJFUxlab1902/FRP-strengthened-RC-beams-database-and-GUI."""

import re
import unicodedata

from reliab.io import workbook
from reliab.io.table import Table

HEADER = (
    *("year", "programme", "specimen", "bw_mm", "h_mm", "span_mm", "a_mm", "d_mm", "As_mm2"),
    *("As2_mm2", "fy_MPa", "fy2_MPa", "Es_GPa", "Es2_GPa", "fc_MPa", "fct_MPa", "tf_mm", "bf_mm"),
    *("Af_mm2", "fibre", "Ef_GPa", "ffu_MPa", "scheme", "M_test_kNm", "failure"),
)
FAILURES = {
    "CC": "crushing",
    "FR": "rupture",
    "IC": "intermediate debonding",
    "PE": "plate-end debonding",
}
FIBRES = {"C": "CFRP", "G": "GFRP", "A": "AFRP", "B": "BFRP", "T": "hybrid"}
"""The workbook explains only C and G. The rest are model-labelled, from the cited titles."""
REFERENCE, ENTRY = 27, 28
"""The columns of the bibliography, whose rows have nothing to do with the beams beside them."""


def table(content: bytes) -> Table:
    """A row's number is that in the spreadsheet. `source` is its entry in the bibliography."""
    _, *lines = workbook.sheets(content, "njfu-flexure", 2000)["Sheet1"]()
    sources = {line[REFERENCE]: line[ENTRY] for line in lines if any(line[ENTRY:])}
    rows, numbers = [], []
    for number, line in enumerate(lines, 2):
        if any(cells := line[: len(HEADER)]):
            row = dict(zip(HEADER, cells, strict=True))
            name, _, reference = unicodedata.normalize("NFKC", row["programme"]).partition("[")
            row["programme"] = " ".join(re.sub("[()]", " ", name).split())
            row["fibre"], row["failure"] = FIBRES[row["fibre"]], FAILURES[row["failure"]]
            rows.append([*row.values(), sources[f"[{reference}"]])
            numbers.append(number)
    return Table([*HEADER, "source"], rows, numbers, [])
