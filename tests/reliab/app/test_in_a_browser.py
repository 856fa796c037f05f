"""The three tasks in Chromium, beside the command line. In CI the app is an installed copy."""

import io
import json
import os
import re
import subprocess
import sys
from urllib.parse import urlsplit

import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.xdist_group("app in a browser")
INSTALLED = os.environ.get("RELIAB_INSTALLED")
PROGRAM = [INSTALLED] if INSTALLED else [sys.executable, "-m", "reliab"]
SCRIPT = "<script>window.ran = 1</script>"
PASTE = """(field, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    field.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
}"""
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("app")
    words = [*PROGRAM, "app", "--no-browser"]
    with psutil.Popen(words, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        yield server, server.stdout.readline().strip()
        family = server.children(recursive=True)
        server.terminate()
        assert server.wait(30) == 0
        running = psutil.wait_procs(family, 10)[1]
        assert [x for x in running if x.status() != psutil.STATUS_ZOMBIE] == []
    assert list(folder.iterdir()) == []


@pytest.fixture
def page(browser, served):
    """At a laptop's size. No test may leave an error, run a script or ask another host."""
    context, errors, hosts = browser.new_context(viewport={"width": 1366, "height": 768}), [], set()
    page = context.new_page()
    page.set_default_timeout(90_000)
    page.on("console", lambda message: errors.append(message.text))
    page.on("pageerror", errors.append)
    context.on("request", lambda request: hosts.add(urlsplit(request.url).netloc))
    page.goto(served[1])
    yield page
    assert errors == []
    assert hosts == {urlsplit(served[1]).netloc}
    assert page.evaluate("window.ran") is None
    assert page.evaluate("document.documentElement.scrollWidth") <= 1366
    unnamed = "(x) => !x.labels.length && !x.ariaLabel"
    assert (
        page.evaluate(f"[...document.querySelectorAll('input, select')].filter({unnamed}).length")
        == 0
    )
    context.close()


def settle(page):
    page.wait_for_selector("body[data-busy=no]")


def save(page, name, folder):
    settle(page)
    with page.expect_download() as download:
        page.get_by_role("link", name=name, exact=True).click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def cells(page, row):
    return [" ".join(x.split()) for x in page.locator(f"{row} > *").all_inner_texts()]


def test_it_listens_on_this_computer_alone(served):
    server, address = served
    listening = [x.laddr for x in server.net_connections() if x.status == psutil.CONN_LISTEN]
    assert listening == [("127.0.0.1", urlsplit(address).port)]
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{32}", address)


def test_a_committee_checks_a_factor_by_keyboard(page, invoke, tmp_path):
    assert "need a stricter factor" in page.inner_text("#headline")
    page.get_by_role("button", name="None").press("Enter")
    expect(page.locator("#error-guides")).to_have_text("Tick at least one guide.")
    for name in ("fib Bulletin 14", "side", "wrapped"):
        page.get_by_label(name, exact=True).press("Space")
    page.get_by_label("Variable load").select_option("snow")
    page.get_by_label("Life, in years").fill("30")
    page.keyboard.press("Tab")
    page.keyboard.type("A")
    page.get_by_label("Target β over that life").fill("3,6")
    page.get_by_label("Proposed γf").press_sequentially("1.75")
    page.reload()  # before the last key has been sent
    expect(page.get_by_label("Proposed γf")).to_have_value("1.75")
    page.get_by_role("button", name="Make the report").press("Enter")
    expect(page.get_by_role("button", name="Cancel").first).to_be_visible()
    report = save(page, "Download the report", tmp_path)

    assert (
        invoke("run", save(page, "Save the study", tmp_path), "--jobs", 1, cwd=tmp_path).returncode
        == 0
    )
    assert report.read_bytes() == (tmp_path / "results/report.html").read_bytes()
    row = pd.read_csv(tmp_path / "results/findings.csv").squeeze()
    assert (row["beta_target"], row["proposed_factors"]) == (3.6, "gamma_f 1.75")
    shown = cells(page, "[data-rule='fib-14 U']")
    assert shown[3:5] == [f"{row['beta']:.2f}", f"{row['beta_unstrengthened']:.2f}"]
    assert shown[6].replace("−", "-").startswith(f"{row['delta_beta']:+.2f}")
    assert shown[8].startswith(f"{row['recommended']:.2f}")
    proposal = cells(page, "#proposals tbody tr")
    assert proposal[1:4] == ["γf 1.75", row["finding_proposed"], f"{row['beta_proposed']:.2f}"]
    assert float(proposal[5].split()[1]) == pytest.approx(row["frp_needed_proposed"], abs=0.05)


def test_a_researcher_corrects_a_column_and_uses_the_tests(page, invoke, varied_beams, tmp_path):
    tests = varied_beams(5).drop(columns="V_test_kN").rename(columns={"bw_mm": "Steg", "d_mm": "d"})
    tests.loc[3, ["specimen", "fc_MPa"]] = SCRIPT, 4000
    tests.loc[0, "specimen"], tests["scheme"] = f"{SCRIPT} 2", "Typ 3"
    tests.to_csv(tmp_path / "beams.csv", index=False)
    page.get_by_role("link", name="My tests").click()
    settle(page)
    page.evaluate(DROP, ["beams.csv", (tmp_path / "beams.csv").read_text("utf-8")])
    page.get_by_role("button", name="Use all the suggestions").click()
    settle(page)
    page.get_by_label("Steg").select_option("bw_mm")
    settle(page)
    page.get_by_label("Scheme “Typ 3” means").select_option("wrapped")
    settle(page)
    page.locator("#faults tr", has_text=SCRIPT).get_by_label("Leave out").first.check()
    settle(page)
    page.reload()
    expect(page.get_by_label("Steg")).to_have_value("bw_mm")
    assert SCRIPT in page.locator("#scatter title").first.text_content()

    study = save(page, "Save as a study", tmp_path)
    models = [x.get_attribute("data-model") for x in page.locator("#ranking [data-model]").all()]
    asked = [f"--model={model}" for model in models]
    printed = invoke("assess", "--study", study, "--shared", "--json", *asked).stdout
    summary = pd.read_json(io.StringIO(printed)).query("by == 'all' and level == 'unfactored'")
    assert len(models) > 10
    assert set(summary["n"]) == {29}
    for row in summary.to_dict("records"):
        figures = [str(row["n"]), f"{row['mean']:.2f}", f"{row['cov']:.2f}", f"{row['unsafe']:.0%}"]
        assert cells(page, f"[data-model='{row['model']}']")[2:6] == figures

    page.get_by_role("button", name="Check a factor on these tests").click()
    page.wait_for_url("**/page/check")
    page.get_by_role("button", name="None").click()
    page.get_by_label("ACI 440.2R-17").check()
    page.get_by_label("wrapped", exact=True).check()
    settle(page)
    assert "beams.csv (29 tests a guide" in page.inner_text("#results")


def test_a_consultant_justifies_a_project_in_us_units(page, invoke, tmp_path):
    page.get_by_role("link", name="Justify a project").click()
    page.get_by_label("Units").select_option("US")
    width = page.get_by_label("bw (in), member 1")
    width.fill("1400")
    expect(page.locator("[id='error-members:0:bw']")).to_contain_text("plausible", timeout=60_000)
    page.get_by_role("button", name="Show me the field").click()
    expect(width).to_be_focused()
    width.fill("14")
    expect(page.locator(".sketches")).to_contain_text("bw 14 in")
    width.press("Enter")
    page.keyboard.type("20")
    members = f"name\tGk (kip)\tQk (kN)\n{SCRIPT}\t20\t90\n"
    page.get_by_label("Name, member 1").evaluate(PASTE, members)
    page.locator("[id='site:0:fc']").evaluate(PASTE, "6900\n7300\n7100\n7500\n")
    header = "specimen\tbw (mm)\td (mm)\tfc (MPa)\ttf (mm)\twf (mm)\tsf (mm)\t"
    header += "Ef (GPa)\tffu (MPa)\tVf_test (kN)"
    rows = [f"T{x}\t250\t400\t32\t0.111\t50\t125\t230\t3900\t{x}" for x in (41, 47, 52)]
    page.locator("[id='tests:0:specimen']").evaluate(PASTE, "\n".join([header, *rows]))
    settle(page)
    page.reload()
    note, project = (
        save(page, "Download the note", tmp_path),
        save(page, "Save the project", tmp_path),
    )
    save(page, "own-tests.csv", tmp_path)

    assert invoke("justify", project.name, cwd=tmp_path).returncode == 0
    assert note.read_bytes() == (tmp_path / "justification/note.html").read_bytes()
    found = json.loads((tmp_path / "justification/justification.json").read_text("utf-8"))
    member, shown = found["members"][0], page.inner_text("#checks")
    assert (found["update"]["n"], len(found["site"][0]["values"])) == (3, 4)
    assert found["project"]["members"][0]["d_in"] == 20
    assert member["Qk_kN"] == pytest.approx(90)
    for text in (SCRIPT, f"β = {member['beta']:.2f}", f"{found['bespoke']:.2f}", " kip"):
        assert text in shown
    assert f"Ed/Rd = {member['utilisation_published']:.2f}" in shown

    page.get_by_label("Job number").fill("9")
    settle(page)
    page.get_by_label("Open a project").set_input_files(project)
    expect(page.get_by_label("Job number")).to_have_value("")
    page.get_by_label("Choose the file of tests").set_input_files(tmp_path / "own-tests.csv")
    expect(page.locator("#checks")).to_have_text(shown, use_inner_text=True, timeout=60_000)
