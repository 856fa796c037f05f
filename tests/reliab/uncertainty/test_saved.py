"""The saved fits are those of today's models and data, and are used only where they hold."""

from dataclasses import replace

import numpy as np
import pytest
from reliab_studies import save_fits

import reliab
from reliab.data.public import NAMED
from reliab.guides.guide import resolve_guides
from reliab.guides.study.load import load_study
from reliab.uncertainty.formulations import leading
from reliab.uncertainty.saved import fits

pytestmark = pytest.mark.filterwarnings("ignore::reliab.DataWarning")
EVERY = [(database, model) for database in fits.names() for model in save_fits.guides_of(database)]
ONE_EACH = [
    ("yang-shear", "fib-14", "U"),
    ("yang-flexure", "aci-440.2r-17-flexure", "unanchored"),
    ("li-bond", "chen-teng-2001-bond", "sheet"),
]


def formulation_of(database, model):
    study = load_study({"limit_state": NAMED[database].limit_state, "models": [model]})
    guide = resolve_guides(study)[model]
    return leading(guide.model).of(guide), study


@pytest.mark.parametrize(("database", "model"), EVERY)
def test_a_saved_fit_is_of_the_model_as_it_is(database, model):
    saved = fits.read(database)
    assert saved.why_not(*formulation_of(database, model)) == "", f"run `{saved.command}`"


@pytest.mark.parametrize("database", ["li-bond", "yang-flexure", "yang-shear"])
def test_a_saved_fit_is_of_the_data_as_they_are(database):
    saved, named = fits.read(database), NAMED[database]
    assert (saved.sha256, saved.about) == (named.sha256, named.about)
    assert saved.corrections_sha256 == save_fits.corrections_checksum(database)


def test_a_change_of_a_thousandth_in_a_model_is_noticed():
    formulation, study = formulation_of("yang-shear", "fib-14")

    def changed(scheme, fibre, bw, df, fc, Ef, ffu, rho_f, angle):
        Vf = formulation.model.equation(scheme, fibre, bw, df, fc, Ef, ffu, rho_f, angle)
        return Vf * (1.001 if scheme == "side" else 1)

    other = replace(formulation, model=replace(formulation.model, equation=changed))
    assert (
        fits.read("yang-shear").why_not(other, study) == "the model has changed since it was saved"
    )


@pytest.mark.parametrize(("database", "model", "scheme"), ONE_EACH)
def test_the_database_gives_the_findings_of_its_saved_fit(database, model, scheme, added):
    kind = formulation_of(database, model)[0].name
    study = {"limit_state": NAMED[database].limit_state, "models": [model], "schemes": [scheme]}
    study |= {"formulations": [kind], "cases": {"fc_MPa": 30}, "sensitivity": {"run": False}}
    saved, fresh = (reliab.run(study, tests=x, jobs=1) for x in (None, added(database)))
    assert [x.findings["saved_fit"].item() for x in (saved, fresh)] == [True, False]
    words, figures = ["finding", "verdict", "n", "n_controls"], ["beta", "delta_low", "recommended"]
    assert saved.findings[words].equals(fresh.findings[words])
    np.testing.assert_allclose(saved.findings[figures], fresh.findings[figures], atol=0.02)


@pytest.mark.parametrize(("database", "model", "scheme"), ONE_EACH)
def test_the_command_remakes_a_saved_fit(database, model, scheme, added):
    reliab.add_database(database, added(database))
    then, now = fits.read(database).guides[model], save_fits.saved_guide(database, model)
    first, second = then.schemes[scheme], now.schemes[scheme]
    assert (first.tested, first.figures.exclusions) == (second.tested, second.figures.exclusions)
    np.testing.assert_allclose(
        first.theta.posterior.medians, second.theta.posterior.medians, atol=0.02
    )


@pytest.mark.parametrize(
    ("keys", "why"),
    [
        ({"filter": ["tumialan"]}, "(filter)"),
        ({"formats": {"fib-14": {"parent": "eurocode-2-truss"}}}, "(parent)"),
        ({"assume": {"rho_l": {"value": 0.01}}}, "(assume)"),
        ({"models": ["khalifa-1998"]}, "no fit of this model"),
    ],
)
def test_a_study_that_changes_the_fit_does_without_it_and_says_so(keys, why, small_study):
    results = reliab.run(small_study(saved_fit="yang-shear", **keys), jobs=1)
    assert not results.factors["saved_fit"].any()
    assert why in results._repr_html_()


def test_named_tests_stand_alone(small_study):
    assert load_study({}).saved_fit == "yang-shear"
    assert load_study({"tests": "published-shear"}).saved_fit == ""
    results = reliab.run(small_study(saved_fit="yang-shear"), tests="published-shear", jobs=1)
    assert list(results.findings[["formulation", "database"]].iloc[0]) == [
        "component",
        "published-shear",
    ]
    assert results.record["study"]["saved_fit"] == ""


@pytest.mark.parametrize(("name", "fault"), [("yang", "unknown saved fit"), ("li-bond", "of bond")])
def test_a_wrong_name_is_refused(name, fault):
    with pytest.raises(reliab.InputError, match=f"key saved_fit: .*{fault}"):
        reliab.run({"saved_fit": name})
