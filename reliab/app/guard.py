"""Lets in only the user's own browser tab: by the token, the host and the origin."""

import hmac

from flask import Flask, Response, abort, request

HOST = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def guard(site: Flask, token: str, port: int) -> None:
    hosts, cookie = (f"{HOST}:{port}", f"localhost:{port}"), f"reliab-{port}"

    def right(given: str | None) -> bool:
        return hmac.compare_digest((given or "").encode(errors="replace"), token.encode())

    @site.before_request
    def check() -> None:
        # A web page can give its own name this address, and its requests then bear that name.
        if (host := request.headers.get("Host")) not in hosts:
            abort(403, f"reliab answers only at {hosts[0]}.")
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(403, "reliab takes no requests from other web pages.")
        # A browser sends the cookie for a page on any port of this computer.
        own_page = request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
        if not (
            right(request.args.get("token")) or (own_page and right(request.cookies.get(cookie)))
        ):
            abort(403, "Open the whole address that `reliab app` printed, with its token.")

    @site.after_request
    def mark(response: Response) -> Response:
        response.headers.update(_HEADERS)
        if response.status_code != 403 and right(request.args.get("token")):
            response.set_cookie(cookie, token, httponly=True, samesite="Strict")
        return response
