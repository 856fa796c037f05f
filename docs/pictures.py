"""Takes the README's pictures of the app and of a note: python docs/pictures.py

It needs Chromium, and Poppler's pdftoppm.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

DOCS = Path(__file__).parent
IDLE = "body[data-busy=no]"


def take(page: Page, address: str, folder: Path) -> None:
    page.goto(address)
    page.wait_for_selector(IDLE)
    page.screenshot(path=DOCS / "app.png")
    page.click("text=Justify a project")
    page.wait_for_selector(IDLE)
    with page.expect_download() as note:
        page.click("text=Download the note")
    note.value.save_as(folder / "note.html")
    page.goto((folder / "note.html").as_uri())
    page.pdf(path=folder / "note.pdf", format="A4", prefer_css_page_size=True)
    first_page = ["pdftoppm", "-png", "-singlefile", "-r", "80"]
    subprocess.run([*first_page, folder / "note.pdf", DOCS / "note"], check=True)


if __name__ == "__main__":
    command = [sys.executable, "-m", "reliab", "app", "--no-browser"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as app,
        sync_playwright() as playwright,
        tempfile.TemporaryDirectory() as scratch,
    ):
        try:
            assert app.stdout
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            window = browser.new_page(viewport={"width": 1366, "height": 768})
            take(window, app.stdout.readline().strip(), Path(scratch))
        finally:
            app.terminate()
