"""The solvers for a resistance less a load effect, against closed forms and the general ones."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reliab_studies import branches_apart
from scipy.special import ndtr

from reliab.engine.solvers import staged
from reliab.engine.solvers.batch import Batch, Staged
from reliab.engine.solvers.branches import nearest_form
from reliab.engine.solvers.distributions import Lognormal
from reliab.engine.solvers.engine import engine_named
from reliab.engine.solvers.form import form
from reliab.engine.solvers.openturns import sobol
from reliab.engine.solvers.shaped_sampling import along_lines, in_pairs
from reliab.guides.study.load import load_study
from reliab.tasks.run.plan import plan
from reliab.trace import greatest, least

DEVIATIONS = {"theta": 0.2, "a": 0.05, "b": 0.3, "S": 0.15}


def lognormals(term, margin, rival=0.0):
    """θ·term(a, b) − S. At the medians, ln(a / S) is `margin`, and ln(b / a) is `rival`."""
    g = Staged(
        lambda x: {"R": term(x["a"], x["b"])},
        ("a", "b"),
        lambda x, terms: x["theta"] * terms["R"],
        ("theta",),
        lambda x: x["S"],
        ("S",),
    )
    medians = {"b": np.exp(rival), "S": np.exp(-np.asarray(margin))}
    variables = {name: Lognormal(medians.get(name, 1.0), s) for name, s in DEVIATIONS.items()}
    return Batch(g, variables, {}, np.broadcast(margin, rival).size)


def plane(margin, *names):
    return margin / np.sqrt(sum(DEVIATIONS[name] ** 2 for name in ("theta", "S", *names)))


@given(st.floats(-1, 2))
def test_a_product_of_lognormals_has_its_closed_form(margin):
    found = form(lognormals(np.multiply, np.array([margin])))
    assert found.beta == pytest.approx(plane(margin, "a", "b"), abs=1e-5)
    assert found.deviation == pytest.approx(1 / plane(1, "a", "b"), rel=1e-4)


@pytest.mark.parametrize("engine", ["reliab", "openturns"])
def test_the_nearer_branch_is_found_though_the_other_governs_at_the_medians(engine):
    rival = np.linspace(0.1, 0.9, 9)
    batch = lognormals(lambda a, b: least({"a": a, "b": b}), 1.0, rival)
    expected = np.minimum(plane(1, "a"), plane(1 + rival, "b"))
    assert (form(batch).beta > expected + 0.05).any()
    assert engine_named(engine).form(batch, None).beta == pytest.approx(expected, abs=1e-3)


@given(st.floats(-0.15, 0.6))
def test_a_design_point_on_an_edge_needs_no_slower_search(rival):
    batch = lognormals(lambda a, b: greatest({"a": a, "b": b}), np.array([1.0]), rival)
    with np.errstate(all="ignore"):
        beta = staged.search(batch, np.zeros((4, 1)), 1e-3)[0]
    # The nearest point past two planes is on the farthest of the planes that blend them.
    t = np.linspace(0, 1, 100_001)
    blends = (1 + t * rival) / np.sqrt(0.2**2 + 0.15**2 + (0.05 * (1 - t)) ** 2 + (0.3 * t) ** 2)
    assert beta == pytest.approx(blends.max(), abs=2e-4)
    assert nearest_form(batch).beta == pytest.approx(beta, abs=1e-4)


def curved(margin):
    """θ·(a + b)/2 − S, with pf by quadrature over a and b."""
    u = np.linspace(-8, 8, 321)
    weight = np.exp(-(u**2) / 2) / np.exp(-(u**2) / 2).sum()
    logs = np.log((np.exp(0.05 * u[:, None]) + np.exp(0.3 * u)) / 2)
    pf = weight @ ndtr(-plane(margin + logs)) @ weight
    return lambda size: lognormals(lambda a, b: (a + b) / 2, np.full(size, margin)), pf


@pytest.mark.parametrize("margin", [-0.6, 0.4, 1.2])
def test_lines_are_unbiased_and_know_their_error(margin):
    make, pf = curved(margin)
    batch = make(400)
    rare, error = along_lines(batch, form(batch), 100, np.random.default_rng(1))
    assert rare.mean() == pytest.approx(min(pf, 1 - pf), abs=4 * error.mean() / 20)
    assert rare.std() == pytest.approx(error.mean(), rel=0.15)


@pytest.mark.parametrize("margin", [-0.3, 0.6, 1.1])
def test_pairs_are_unbiased_know_their_error_and_match_plain_samples(margin):
    make, pf = curved(margin)
    found = [in_pairs(make(1), np.random.default_rng(seed), 100_000) for seed in range(60)]
    estimates, errors = np.transpose([(x.pf, x.pf_error) for x in found])
    assert estimates.mean() == pytest.approx(pf, abs=4 * errors.mean() / 60**0.5)
    assert estimates.std() == pytest.approx(errors.mean(), rel=0.3)
    assert errors.mean() < max(np.sqrt(pf * (1 - pf) / 100_000), 0.02 * min(pf, 1 - pf))


def test_sobol_indices_of_a_plane_are_its_alphas_squared():
    batch = lognormals(np.multiply, np.array([0.5, 1.0, 3.0]))
    squares = np.square([*DEVIATIONS.values()])
    for found in sobol.indices(batch, np.ones(3), 1024):
        assert found == pytest.approx(squares / squares.sum(), abs=0.02)


@pytest.fixture(scope="module")
def default_batches():
    groups = [group for group in plan(load_study("shear"), None).groups if group.solvable]
    return {
        tuple(g.key.values()): g.members.problem(
            g.thetas, g.members.design_resistance(g.members.published)
        )
        for g in groups
    }


@pytest.mark.xdist_group("default_batches")
def test_no_default_case_is_off_the_least_of_its_branches(default_batches):
    missed = 0
    for key in product(["aashto-frps-1", "aci-440.2r-17", "fib-90"], ["U"], ["joint"]):
        batch = default_batches[key]
        apart, found = branches_apart.least_beta(batch), nearest_form(batch).beta
        assert found == pytest.approx(apart, abs=0.002)
        missed += (form(batch).beta > apart + 0.002).sum()
    assert missed  # a single search would not do


@pytest.mark.xdist_group("default_batches")
def test_the_default_study_agrees_with_the_general_search_roughly_or_not(default_batches):
    for key, whole in default_batches.items():
        batch = whole.take(slice(0, None, 7))
        found = form(batch)
        general = form(replace(batch, g=batch.g.__call__), found.design_point)
        assert found.beta == pytest.approx(general.beta, abs=0.002), key
        rough = form(batch, 0.8 * found.design_point, roughly=True)
        assert rough.beta.mean() == pytest.approx(found.beta.mean(), abs=0.002), key
