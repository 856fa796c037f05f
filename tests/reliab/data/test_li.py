"""The compilation of bond tests, its corrections, and the priors that were measured on it."""

import tomllib

import numpy as np
import pandas as pd
import pytest

import reliab
from reliab.data.load import read_tests
from reliab.guides.catalogue import all_models

BOND = all_models()["chen-teng-2001-bond"].limit_state
INPUTS = ["bc", "fc", "Ef", "tf", "bf", "lf"]


@pytest.fixture(scope="module")
def path(added):
    return added("li-bond")


@pytest.fixture(scope="module")
def database(path):
    return read_tests(path, BOND)


@pytest.fixture(scope="module")
def used(database):
    return database.rows[database.rows["excluded"] == ""]


def test_it_reads_with_no_warning(database, used):
    assert not database.warnings
    assert list(database.rows["row"]) == list(range(2, 1541))
    assert used["scheme"].value_counts().to_dict() == {"sheet": 1195, "plate": 245}
    assert used["programme"].nunique() == 89
    ambiguous = database.rows.query("scheme == 'sheet' and tf >= 1")
    assert f"{len(ambiguous)} of those rows" in database.parts[0]["about"]


@pytest.mark.filterwarnings("ignore::UserWarning:openpyxl")
def test_the_derived_columns_agree_with_the_inputs_as_read(path, database):
    published, rows = pd.read_excel(path), database.rows
    for column, formula in {
        "Kf": "Ef * tf / 1000",
        "bf/bc": "bf / bc",
        "Af": "bf * lf",
        "Df": "bf * tf / lf",
        "Pu": "P_test / 1000",
    }.items():
        np.testing.assert_allclose(rows.eval(formula), published[column], rtol=1e-3)


def test_each_row_left_out_as_a_repeat_has_a_twin_that_stays(database, used):
    repeats = database.rows[database.rows["excluded"].str.contains("again")]
    kept = used[[*INPUTS, "P_test"]].to_numpy()
    assert len(repeats) == 88
    for repeat in repeats[[*INPUTS, "P_test"]].to_numpy():
        assert (abs(kept / repeat - 1) <= [0, 0.04, 0.04, 0, 0, 0, 1e-3]).all(axis=1).any()


def test_the_default_study_s_priors_are_the_figures_of_these_tests(root, path):
    priors = tomllib.loads((root / "studies/bond.toml").read_text("utf-8"))["uncertainty"]["priors"]
    for key in ("chen-teng-2001-bond/sheet", "cnr-dt200-2013-bond/plate"):
        model, scheme = key.split("/")
        fit, prior = reliab.fit(path, model, scheme=scheme), priors[key]
        assert prior["bias"] / np.hypot(1, prior["cov"]) == pytest.approx(fit.median, abs=2e-3)
        assert np.sqrt(np.log1p(prior["cov"] ** 2)) == pytest.approx(fit.scale, abs=2e-3)
        assert f"{fit.n:,} {scheme} tests" in prior["source"]
