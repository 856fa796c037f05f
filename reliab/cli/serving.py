"""The command that opens the app."""

import click

from reliab.cli.common import app


@app.command("app")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="[default: a free one]"
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def serve(port: int, no_browser: bool) -> None:
    """Open reliab in your browser. It runs on this computer alone, and sends nothing."""
    from reliab.app import server

    server.serve(port, browser=not no_browser)
