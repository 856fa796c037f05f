"""The forms: that they say what their files say, and put each error in its place."""

import json
import time
import tomllib
from importlib.resources import files

import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st
from reliab_studies.save_opening import opening

import reliab
from reliab.app.check_page import OPENING
from reliab.app.project_page import Tables
from reliab.guides.study.load import load_study
from reliab.io.formats import json_text
from reliab.reports.note_words import checked

pytestmark = [
    pytest.mark.xdist_group("app"),
    pytest.mark.filterwarnings("ignore::reliab.DataWarning"),
]
STATES = ["shear", "flexure", "bond", "confinement", "tension", "serviceability"]
PROJECT = {
    "model": "fib-14",
    "scheme": "U",
    "consequence_class": "CC3",
    "reference_period_years": 30,
    "study": {"seed": 4},
    "common": {
        "Ef_GPa": 230,
        "ffu_ksi": 500,
        "tf_mm": 0.167,
        "wf_mm": 100,
        "sf_mm": 175,
        "bw_cm": 25,
    }
    | {"rho_w_percent": 0.15, "fyw_MPa": 400, "rho_l": 0.015, "flanged": True},
    "site": {"fc_MPa": [34.5, 31.0, 37.2, 33.1]},
    "members": [
        {"name": "B1", "d_mm": 400, "Gk_kN": 75, "Qk_kN": 58},
        {"name": "B2", "bw_in": 8, "d_mm": 350, "Gk_kip": 12, "Qk_kN": 40},
    ],
}


def saved(user, page, name):
    return tomllib.loads(user.get(f"/page/{page}/file/{name}").text)


@pytest.mark.xdist_group("opening")
def test_the_app_opens_on_what_it_would_work_out(monkeypatch):
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    stored = json.loads(files("reliab.app").joinpath(OPENING).read_bytes())
    made = json.loads(json_text(opening()))
    for theirs, ours in zip(stored["view"]["rules"], made["view"]["rules"], strict=True):
        assert theirs.pop("margin") == pytest.approx(ours.pop("margin"), abs=0.002)
    assert stored == made, "run python -m reliab_studies.save_opening"


def test_the_first_page_needs_no_work(user):
    state = user.get("/page/check/state").json
    assert (state["work"], state["errors"]) == ({}, {})
    assert "need a stricter factor" in state["outputs"]["findings"]


@pytest.mark.parametrize(
    "keys",
    [
        {"limit_state": "flexure", "seed": 3, "cases": {"fc_MPa": [25, 35]}},
        {
            "models": ["fib-14", "khalifa-1998"],
            "schemes": ["wrapped", "U"],
            "load": ["snow", "wind"],
        },
        {
            "models": ["fib-14"],
            "formats": {"fib-14": {"proposed": {"gamma_f": 1.7}, "bounds": [1, 3]}},
        },
        {"models": ["fib-14"], "formats": {"fib-14": {"proposed": {"gamma_f": {"U": 1.7}}}}},
        {"tests": "published-shear", "target": "iso-13822-low", "reference_period_years": 15.5},
        {"target": "mine", "targets": {"mine": {"beta": 3, "years": 1}}, "exposure": "exterior"},
    ],
)
def test_a_study_that_is_opened_and_saved_is_the_same_study(user, keys):
    user.upload("check", "study.toml", tomli_w.dumps(keys))
    user.change("check", "cancel:findings")
    user.change("check", "cancel:proposal")
    before, after = (load_study(x) for x in (keys, saved(user, "check", "study.toml")))
    usual = {"fibre": "CFRP", "process": "wet lay-up", "exposure": "interior"}
    unsaid = {key: None for key, x in usual.items() if key not in keys and getattr(after, key) == x}
    assert after.model_copy(update=unsaid) == before


def test_a_project_that_is_opened_and_saved_has_the_same_checks(user):
    user.upload("project", "project.toml", tomli_w.dumps(PROJECT))
    before, after = (reliab.justify(x) for x in (PROJECT, saved(user, "project", "project.toml")))
    assert after.members["beta"].tolist() == pytest.approx(
        before.members["beta"].tolist(), abs=1e-9
    )
    assert checked(after) == checked(before)
    assert after.beta_target == before.beta_target
    assert checked(before)[1].checks[0][2] in user.settled("project")["html"]


@pytest.mark.parametrize("limit_state", STATES[1:])
def test_each_limit_state_starts_on_an_example_that_works_in_us_units(user, limit_state):
    user.change("project", units="US")
    user.change("project", limit_state=limit_state)
    state = user.settled("project")
    assert state["errors"] == {}
    assert "Code check" in state["html"]
    assert "(in)" in state["form"]


def test_what_was_typed_for_another_limit_state_is_kept(user):
    user.change("project", **{"members:0:bw": "333"})
    user.change("project", limit_state="bond")
    assert 'value="333"' in user.change("project", limit_state="shear")["form"]


@pytest.mark.parametrize(
    ("page", "fields", "field", "words"),
    [
        ("check", {"years": "many"}, "years", "not a number"),
        ("check", {"years": "500"}, "years", "200"),
        ("check", {"target": "own", "target_beta": "12"}, "target_beta", "8"),
        ("check", {"proposed": "-1"}, "proposed", "positive"),
        ("check", {"evidence": "mine"}, "evidence", "My tests"),
        (
            "check",
            dict.fromkeys(["scheme:side", "scheme:U", "scheme:wrapped"], ""),
            "schemes",
            "one",
        ),
        ("project", {"members:0:bw": "0.3"}, "members:0:bw", "another unit"),
        ("project", {"members:0:Gk": "1,500"}, "members:0:Gk", "thousands or decimals"),
        ("project", {"members:0:Gk": ""}, "members:0:Gk", "required"),
        ("project", {"members:0:fc": ""}, "members:0:fc", "needs it"),
        ("project", {"members:0:d": "900"}, "members", "Member 1"),
        ("project", {"carry_over": "2"}, "carry_over", "1"),
        ("project", {"site:0:fc": "30"}, "site", "3 or more"),
        ("project", {"tests:1:bw": "2", "tests:1:Vf_test": "50"}, "tests:1:bw", "another unit"),
        ("project", {"model": "cnr-dt200-2013", "scheme": "side"}, "scheme", "side bonding"),
    ],
)
def test_an_error_stands_beside_its_field(user, page, fields, field, words):
    user.change(page, **fields)
    state = user.settled(page)
    assert list(state["errors"]) == [field], state["errors"]
    assert words in state["errors"][field]
    assert f'data-error="{field}"' in state["form"]
    assert "Download the note" not in state["html"]


def test_long_work_shows_its_progress_and_can_be_cancelled_and_started_again(user):
    user.change("check", years="40")
    while not (steps := user.get("/page/check/state").json["work"]["findings"])[0]:
        time.sleep(0.05)
    assert steps[0] < steps[1]
    state = user.change("check", "cancel:findings")
    assert state["work"] == {}
    assert "Cancelled" in state["outputs"]["actions"]
    assert "stricter factor" not in state["outputs"]["findings"]
    assert "findings" in user.change("check", "retry:findings")["work"]
    user.change("check", "none")
    user.change("check", **{"guide:fib-14": "on"})
    assert "fib Bulletin 14, U" in user.settled("check")["html"]


def test_a_faulty_row_blocks_the_file_until_it_is_left_out(user, varied_beams):
    tests = varied_beams(4).drop(columns="scheme")
    tests.loc[2, "fc_MPa"] = 4000
    user.upload("tests", "beams.csv", tests.to_csv(index=False))
    assert "cannot be used yet" in user.settled("tests")["html"]
    user.change("tests", "state", stated="scheme", stated_value="wrapped")
    assert "cannot be used yet" in user.settled("tests")["html"]
    user.change("tests", **{"skip:4": "on"})
    assert "of its 23 tests" in user.settled("tests")["html"]
    keys = saved(user, "tests", "study.toml")
    assert (keys["ignore_rows"], keys["columns"]) == ([4], {"scheme": {"value": "wrapped"}})


@pytest.fixture
def grid():
    grid = Tables.of("shear").tests
    grid.show(["specimen", "bw", "d"], "SI")
    grid.grow(1)
    return grid


def test_a_paste_goes_by_place_or_by_its_headers(grid):
    grid.paste(0, "bw", "200\t350\r\n250,5\t400\r\n")
    grid.grow(3)
    grid.paste(2, "specimen", "d (in)\tSpecimen\tfc (psi)\n10\tT3\t4000\n")
    assert grid.tables({}) == {
        0: {"bw_mm": 200, "d_mm": 350},
        1: {"bw_mm": 250.5, "d_mm": 400},
        2: {"specimen": "T3", "d_mm": 254, "fc_MPa": pytest.approx(27.579, abs=1e-3)},
    }


def test_members_are_pasted_as_they_are_shown():
    grid = Tables.of("shear").members
    grid.show(["name", "bw", "d"], "SI")
    grid.grow(1)
    grid.paste(0, "name", "B1\tB2\n200\t250")
    assert grid.tables({}) == {0: {"name": "B1", "bw_mm": 200}, 1: {"name": "B2", "bw_mm": 250}}


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("1\t2\t3", "past the last input"),
        ("bw (mm)\tColour\n200\tred", "Colour"),
        ("bw\td (mm)\n200\t300", "lack a unit: bw"),
        ("bw (mm)\tb (in)\n200\t8", "same input"),
        ("1\n" * 201, "up to 200"),
    ],
    ids=range(5),
)
def test_a_paste_that_does_not_fit_changes_nothing(grid, text, why):
    with pytest.raises(reliab.InputError, match=why):
        grid.paste(0, "bw", text)
    assert grid.items == [{}]


@given(st.integers(20, 4000), st.integers(1, 4))
def test_a_change_of_units_and_back_gives_what_was_typed(width, times):
    grid = Tables.of("shear").members
    grid.take([{"bw_mm": width, "fc_MPa": 30}], "members")
    for _ in range(times):
        grid.convert("US")
        assert grid.tables({})[0] == pytest.approx(
            {"bw_in": width / 25.4, "fc_psi": 4351.1}, rel=1e-4
        )
        grid.convert("SI")
    assert grid.tables({})[0] == {"bw_mm": width, "fc_MPa": 30}
