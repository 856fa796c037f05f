"""How well each formulation predicts the programmes of yang-shear that it has not seen.

    reliab data add yang-shear
    python -m reliab_studies.paired_prediction

The score is that of a run's ranking, but over all of a guide's schemes together.
"""

import pandas as pd
from joblib import Parallel, delayed

from reliab.guides.study.load import load_study
from reliab.tasks.run.plan import plan
from reliab.uncertainty.held_out import refits, scores
from reliab.uncertainty.theta import Fitted, Theta


def held_out(model: str, slender: bool) -> pd.DataFrame:
    keys = {"models": [model], "sensitivity": {"run": False}}
    study = load_study(keys | {"uncertainty": {"joint_scope": slender}}, tests="yang-shear")
    parts = []
    for group in plan(study, None).groups:
        theta, members = group.theta, group.members
        if isinstance(theta, Fitted) and group.totals is not None:
            without = refits(theta) if isinstance(theta, Theta) else group.fit.refits
            table = scores(group.totals, members.resistance, theta, without, members.theta_rc)
            parts.append(table.assign(**group.key).reset_index(names="test"))
    return pd.concat(parts)


def cells(table: pd.DataFrame) -> list[str]:
    """The score of `joint`, and how much worse the better of the others is."""
    common = table.pivot_table("crps", ["programme", "test"], "formulation").dropna()
    means = common.groupby("programme").mean()
    joint = means.pop("joint")
    behind = means[means.mean().idxmin()] - joint
    below = table[table["formulation"] == "joint"].groupby("programme")["below"].mean().mean()
    return [
        f"{joint.mean():.3f}",
        f"{behind.mean():+z.3f} ± {behind.std() / len(behind) ** 0.5:.3f}",
        f"{below:.1%}",
    ]


def row(model: str) -> str:
    figures = [cell for slender in (True, False) for cell in cells(held_out(model, slender))]
    return f"| `{model}` | {' | '.join(figures).replace('-', '−')} |"


def main() -> None:
    print("| Guide | Slender: score | Lead | Below | All beams: score | Lead | Below |")
    print("|---|---|---|---|---|---|---|")
    print(*Parallel(-1)(delayed(row)(model) for model in load_study("shear").models), sep="\n")


if __name__ == "__main__":
    main()
