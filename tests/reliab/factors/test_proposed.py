"""Factors that a study proposes, against runs in which they stand as the published ones."""

import numpy as np
import pytest

import reliab
from reliab.reports.html import contents_of, report

pytestmark = pytest.mark.xdist_group("proposed")
ACI, FIB = "aci-440.2r-17", "fib-14"
PROPOSALS = {ACI: {"psi_f": 0.75, "phi": 0.6}, FIB: {"gamma_f": {"U": 2.4}}}
SAME = {
    "proposed": "published",
    "beta_proposed": "beta_published",
    "beta_proposed_low": "beta_published_low",
    "beta_proposed_high": "beta_published_high",
    "share_below_target_proposed": "share_below_target",
}


@pytest.fixture(scope="module")
def run(small_study, unconditioned):
    def with_formats(key, values, **keys):
        solvers = {"monte_carlo_cases": 0, "openturns_cases": 0, "importance_samples": 1000}
        formats = {model: {key: factors} for model, factors in values.items()}
        study = small_study(models=list(values), formats=formats, solvers=solvers, **keys)
        with unconditioned():
            return reliab.run(study, jobs=1)

    return with_formats


@pytest.fixture(scope="module")
def proposed(run):
    return run("proposed", PROPOSALS, schemes=["U", "wrapped"])


def test_proposing_the_published_values_gives_the_published_figures(run):
    factors = run("proposed", {ACI: {"psi_f": 0.85, "phi": 0.75}}).factors
    assert factors[list(SAME)].to_numpy() == pytest.approx(factors[list(SAME.values())].to_numpy())
    assert list(factors["verdict_proposed"]) == list(factors["verdict"])


def test_a_proposal_is_judged_as_it_would_be_once_published(run, proposed):
    mine, theirs = proposed.factors.query("scheme == 'U'"), run("factors", PROPOSALS).factors
    assert mine[list(SAME)[:4]].to_numpy() == pytest.approx(
        theirs[list(SAME.values())[:4]].to_numpy(), abs=1e-6
    )
    # A new φ would also move the parent's β, which a proposal leaves as it is.
    alike = ((mine["model"] == FIB) | (mine["target"] == "code")).to_numpy()
    for own, published in (
        ("share_below_target_proposed", "share_below_target"),
        ("verdict_proposed", "verdict"),
    ):
        assert list(mine[own][alike]) == list(theirs[published][alike])
    assert (mine["beta_proposed"] > mine["beta_published"] + 0.2).all()
    assert "supported" in set(mine["verdict_proposed"]) - set(mine["verdict"])


def test_a_proposal_leaves_the_published_factors_and_other_schemes_alone(proposed):
    code = proposed.factors.query("target == 'code'")
    assert list(code["published"]) == [0.85, 0.95, 1.3, 1.35]
    assert list(code["proposed_factors"]) == [*["psi_f 0.75, phi 0.6"] * 2, "gamma_f 2.4", ""]
    assert np.isnan(code[list(SAME)].iloc[-1]).all()


def test_the_report_sets_a_proposal_beside_the_published_factor(proposed):
    verdict, _, explorer = report(contents_of(proposed), {}, {}).partition('id="explorer"')
    row = proposed.factors.iloc[0]
    beta = "{:.2f} ({:.2f} to {:.2f})".format(*row[list(SAME)[1:4]])
    assert f"Proposed ψf 0.75, φ 0.6: β {beta}" in verdict
    assert f">{beta}</td>" in explorer
    assert verdict.count('class="proposed"') == explorer.count('data-row="proposed"') == 3


@pytest.mark.parametrize(
    ("values", "fault"),
    [
        ({"gamma_x": 1.5}, "gamma_x"),
        ({"gamma_f": 0}, "positive"),
        ({"gamma_f": {"V": 1.5}}, "scheme"),
    ],
)
def test_a_faulty_proposal_is_refused_by_its_key(run, values, fault):
    with pytest.raises(reliab.InputError, match=rf"proposed.*{fault}"):
        run("proposed", {FIB: values})
