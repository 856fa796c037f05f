"""Who is let in, and what an upload can do. Every request goes to Flask's client, not a socket."""

import tomllib

import pytest

from reliab.app.uploads import MOST_BYTES, plain_name

pytestmark = pytest.mark.xdist_group("app")
PATHS = ["/", "/page/check/state", "/page/check/file/study.toml", "/static/app.js", "/absent"]
MEMBER = '[[members]]\nname = "B"\n'


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("query", ["", "?token=", "?token=wrong", "?token=r%C3%A9"])
def test_a_request_without_the_token_is_refused(user, path, query):
    refused = user.site.test_client().get(path + query, base_url=user.address)
    assert refused.status_code == 403
    assert "Set-Cookie" not in refused.headers
    assert user.get(path).status_code == (404 if path == "/absent" else 200)


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.invalid:8000"},
        {"Host": "127.0.0.1.example.invalid:8000"},
        {"Host": "127.0.0.1:9000"},
        {"Origin": "http://example.invalid"},
        {"Origin": "http://127.0.0.1:9000"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_token(user, headers):
    assert user.get(f"/?token={user.token}", headers=headers).status_code == 403
    path, content = f"/page/check/change?token={user.token}", {"fields": {"years": "10"}}
    sent = user.client.post(path, base_url=user.address, json=content, headers=headers)
    assert sent.status_code == 403
    assert b"years = 50" in user.get("/page/check/file/study.toml").data


def test_the_cookie_serves_only_the_apps_own_pages(user):
    assert user.get("/", headers={"Sec-Fetch-Site": "same-site"}).status_code == 403
    opened = user.get(f"/?token={user.token}")
    assert {"HttpOnly", "SameSite=Strict"} <= set(opened.headers["Set-Cookie"].split("; "))
    assert "default-src 'none'" in opened.headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("check", "models = ['{0}']"),
        ("check", "model_files = ['{0}']"),
        ("check", "model_files = ['{0}']\nmodels = ['mine']"),
        ("check", "resistance_model = '{0}'"),
        ("check", "[formats.'{0}']\nchecked_by = 'AB'"),
        ("check", "[formats.fib-14]\nparent = '{0}'"),
        ("project", "model = '{0}'\nscheme = 'U'\n" + MEMBER),
        ("project", "model = 'fib-14'\nscheme = 'U'\nstudy.model_files = ['{0}']\n" + MEMBER),
        ("project", "model = 'fib-14'\nscheme = 'U'\nstudy.models = ['{0}']\n" + MEMBER),
    ],
)
def test_an_uploaded_file_cannot_run_python(user, tmp_path, page, text):
    model, mark = tmp_path / "mine.py", tmp_path / "ran"
    model.write_text(f"open({str(mark)!r}, 'w').close()\ndef Vf(bw):\n    return bw\n", "utf-8")
    assert user.upload(page, "sent.toml", text.format(model)).json["refused"]
    assert not mark.exists()


def test_nor_can_a_field_or_a_python_file_that_is_uploaded(user, tmp_path):
    model, mark = tmp_path / "mine.py", tmp_path / "ran"
    model.write_text(f"open({str(mark)!r}, 'w').close()\n", "utf-8")
    assert "never runs" in user.change("project", model=str(model))["errors"]["model"]
    fields = {f"guide:{model}": "on", "proposed_guide": str(model), "proposed": "1.5"}
    user.change("check", **fields)
    assert str(model) not in user.get("/page/check/file/study.toml").text
    assert user.upload("tests", "mine.py", model.read_text("utf-8")).json["refused"]
    assert not mark.exists()


@pytest.mark.parametrize("key", ["tests", "database"])
def test_a_file_that_an_upload_names_is_not_read(user, tmp_path, varied_beams, key):
    varied_beams(4).to_csv(path := tmp_path / "private.csv", index=False)
    project = f"model = 'fib-14'\nscheme = 'U'\n{key} = '{path}'\n{MEMBER}"
    sent = [
        ("project", project),
        *[("check", f"tests = ['published-shear', '{path}']")] * (key == "tests"),
    ]
    for page, text in sent:
        state = user.upload(page, "sent.toml", text).json
        assert not state["work"]
        assert "Drop private.csv on My tests" in " ".join(state["errors"].values())


def test_a_study_takes_the_upload_of_the_name_that_it_gives(user, varied_beams):
    study = "models = ['fib-14']\nschemes = ['wrapped']\nformulations = ['component']\n"
    user.upload("check", "s.toml", study + "tests = '../lab/beams.csv'")
    user.upload("tests", "beams.csv", varied_beams(4).to_csv(index=False))
    assert "beams.csv (24 tests a guide" in user.settled("check")["html"]
    saved = tomllib.loads(user.get("/page/check/file/study.toml").text)
    assert saved["tests"] == "../lab/beams.csv"


def test_too_large_an_upload_is_refused(user):
    assert user.upload("tests", "big.csv", b"0" * (2 * MOST_BYTES)).status_code == 413
    assert "too large" in user.upload("check", "big.toml", "#" * 2_000_000).json["notice"]


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("../../up.csv", "up.csv"),
        ("C:\\lab\\梁 tests.xlsx", "梁 tests.xlsx"),
        ("a#b?.csv", "a_b_.csv"),
        ("NUL.csv", "_NUL.csv"),
    ],
)
def test_an_upload_keeps_only_a_plain_name(given, name):
    assert plain_name(given) == name
