"""The app's addresses, and the server that answers them on this computer alone."""

import logging
import secrets
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from contextlib import closing
from io import BytesIO
from typing import Any

import waitress
from flask import Flask, abort, get_template_attribute, render_template, request, send_file
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from reliab.app.check_page import CheckPage
from reliab.app.guard import HOST, guard
from reliab.app.jobs import Jobs
from reliab.app.page import Page, usual_study
from reliab.app.project_page import ProjectPage
from reliab.app.tests_page import TestsPage
from reliab.app.uploads import MOST_BYTES, Uploads
from reliab.errors import InputError
from reliab.io.reading import MAX_TOML
from reliab.reports import words
from reliab.version import VERSION

MOST_TEXT = 2000
"""Characters in one field."""
_AROUND_A_FILE = 100_000
"""Bytes that a request may have beside the file that it carries."""


def site_of(jobs: Jobs, token: str, port: int) -> Flask:
    site, uploads, lock = Flask("reliab.app"), Uploads(), threading.Lock()
    site.config["MAX_CONTENT_LENGTH"] = MOST_BYTES + _AROUND_A_FILE
    site.jinja_env.trim_blocks = site.jinja_env.lstrip_blocks = True
    site.url_map.redirect_defaults = False
    guard(site, token, port)
    tests = TestsPage(jobs, uploads)
    each = CheckPage(jobs, uploads, tests), tests, ProjectPage(jobs, uploads, tests)
    pages: dict[str, Page] = {page.name: page for page in each}
    site.jinja_env.globals |= {"pages": pages, "words": words, "version": VERSION}
    site.jinja_env.globals |= {"usual_study": usual_study, "most_mb": MOST_BYTES // 10**6}

    def answered(name: str, change: Callable[[Page], None]) -> ResponseReturnValue:
        """The page's parts after a change. The browser draws those that differ from its own."""
        page, refusal = pages.get(name) or abort(404), ""
        with lock:
            try:
                change(page)
            except InputError as error:
                refusal = str(error)
            notice, page.notice = page.notice, ""
            return _parts(page) | {"notice": refusal or notice, "refused": bool(refusal)}

    @site.get("/", defaults={"name": "check"})
    @site.get("/page/<name>")
    def whole(name: str) -> ResponseReturnValue:
        with lock:
            page = pages.get(name) or abort(404)
            return render_template("page.html", page=page, parts=_parts(page))

    @site.get("/page/<name>/state")
    def state(name: str) -> ResponseReturnValue:
        return answered(name, lambda _: None)

    @site.post("/page/<name>/change")
    def change(name: str) -> ResponseReturnValue:
        given = request.get_json()
        if not isinstance(given, dict) or not isinstance(given.get("fields", {}), dict):
            abort(400)

        def apply(page: Page) -> None:
            for field, text in given.get("fields", {}).items():
                if len(text := str(text)) > MOST_TEXT:
                    raise InputError(f"A field holds up to {MOST_TEXT:,} characters")
                page.set(field, text.encode(errors="replace").decode())
            if action := given.get("action"):
                page.act(str(action), given)

        return answered(name, apply)

    @site.post("/page/<name>/open")
    def open_file(name: str) -> ResponseReturnValue:
        upload = request.files.get("file") or abort(400)
        title, content = upload.filename or "", upload.read()

        def apply(page: Page) -> None:
            toml = name == "check" or title.lower().endswith(".toml")
            if len(content) > (most := MAX_TOML if toml else MOST_BYTES):
                raise InputError(f"{title} is too large: the limit is {most // 10**6} MB")
            page.open(title, content)

        return answered(name, apply)

    @site.get("/page/<name>/file/<title>")
    def download(name: str, title: str) -> ResponseReturnValue:
        with lock:
            content = (pages.get(name) or abort(404)).download(title)
        if content is None:
            abort(404, "That file is not ready. Go back, and mend the fields that are marked.")
        return send_file(BytesIO(content), as_attachment=True, download_name=title)

    @site.errorhandler(HTTPException)
    def refuse(error: HTTPException) -> ResponseReturnValue:
        too_large = f"The file is too large: the limit is {MOST_BYTES // 10**6} MB."
        text = too_large if error.code == 413 else error.description or ""
        return text, error.code or 500, {"Content-Type": "text/plain; charset=utf-8"}

    return site


def _parts(page: Page) -> dict[str, Any]:
    shown = page.outputs()
    module = f"{page.name}.html"
    return {
        "version": page.version,
        "form": str(get_template_attribute(module, "form")(page)),
        "outputs": {
            name: str(get_template_attribute(module, name)(page, shown))
            for name in get_template_attribute(module, "outputs")
        },
        "errors": {
            field: words.sentence(text.rstrip(".")).replace("?.", "?")
            for field, text in page.errors.items()
        },
        "work": {slot: list(job.progress) for slot, job in page.running.items() if job.busy},
    }


def serve(port: int, browser: bool) -> None:
    """Until it is interrupted. Port 0 is any free one."""
    try:
        listening = socket.create_server((HOST, port))
    except OSError as error:
        raise InputError(
            f"port {port}: {error.strerror}. Leave out --port for a free one"
        ) from None
    token, port = secrets.token_urlsafe(24), listening.getsockname()[1]
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    with closing(Jobs()) as jobs:
        server = waitress.create_server(
            site_of(jobs, token, port), sockets=[listening], max_request_body_size=2 * MOST_BYTES
        )
        address = f"http://{HOST}:{port}/?token={token}"
        print(address, flush=True)
        print("reliab is open at that address. To stop it, press Ctrl+C here.", file=sys.stderr)
        if browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.run()
