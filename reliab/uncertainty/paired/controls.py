"""Finds which strengthened members share a control, so that each control counts once."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reliab.guides.resistance import Resistance

SAME_CONTROL = 0.03
"""Two values of V − Vf are those of one control if they differ by no more than this share."""


def sections_of(rows: pd.DataFrame, resistance: Resistance) -> pd.Series:
    """A text that is the same for tests of one section, which can share a control."""
    names = resistance.model.limit_state.pairing.section or resistance.bare_inputs
    measures = rows[list(names)].select_dtypes("number").to_numpy()
    return pd.Series([" ".join(f"{x:.3g}" for x in row) for row in measures], rows.index)


def sets_of(rows: pd.DataFrame) -> tuple[pd.Series, pd.DataFrame]:
    """The set of each row, and the `set` and the `ratio` of test to prediction of each control.

    Rows are alike if their `programme` and `section` agree. A row gives the strength of a `control`
    if it has one: its own where it has no `gain`, and otherwise V − Vf.
    """
    number, controls = pd.Series(0, index=rows.index), []
    alike = rows.groupby(["programme", "section"], sort=True)
    for n, members in enumerate(each for _, same in alike for each in _split(same)):
        number[members.index] = n
        tested, known = members[members["gain"] == 0], members.dropna(subset="control")
        if len(tested):
            controls += [(n, x) for x in tested["control"] / tested["unstrengthened"]]
        elif len(known):
            controls.append((n, known["control"].mean() / known["unstrengthened"].mean()))
    return number, pd.DataFrame(controls, columns=["set", "ratio"]).astype({"set": int})


def _split(alike: pd.DataFrame) -> Iterator[pd.DataFrame]:
    tested, control = (alike["gain"] == 0).to_numpy(), alike["control"].to_numpy()
    strengths = np.append(control[tested], control[tested].mean()) if tested.any() else np.empty(0)
    label, first = np.where(tested, 0, -1), 0.0
    for row in (i for i in np.argsort(control) if np.isfinite(control[i]) and not tested[i]):
        if (np.abs(control[row] / strengths - 1) <= SAME_CONTROL).any():
            label[row] = 0
        elif control[row] <= first * (1 + SAME_CONTROL):
            label[row] = label.max()
        else:
            label[row], first = max(label.max(), 0) + 1, control[row]
    # A member that names no control has the one that was tested, or the only one that is known.
    if tested.any() or label.max() == 1:
        label[label < 0] = 0 if tested.any() else 1
    return (members for _, members in alike.groupby(label))
