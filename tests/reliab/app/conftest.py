import io
import time

import pytest

from reliab.app.jobs import Jobs
from reliab.app.server import site_of


@pytest.fixture(scope="module")
def jobs():
    jobs = Jobs()
    yield jobs
    jobs.close()


class User:
    """Talks to a new app as its own page does."""

    address, token = "http://127.0.0.1:8000", "right"

    def __init__(self, jobs):
        self.site = site_of(jobs, self.token, 8000)
        self.client = self.site.test_client()
        self.get(f"/page/tests?token={self.token}")

    def get(self, path, **more):
        return self.client.get(path, base_url=self.address, **more)

    def change(self, page, action=None, text=None, **fields):
        content = {"fields": fields, "action": action, "text": text}
        return self.client.post(f"/page/{page}/change", base_url=self.address, json=content).json

    def upload(self, page, name, content):
        data = {
            "file": (io.BytesIO(content.encode() if isinstance(content, str) else content), name)
        }
        return self.client.post(f"/page/{page}/open", base_url=self.address, data=data)

    def settled(self, page):
        while (state := self.get(f"/page/{page}/state").json)["work"]:
            time.sleep(0.05)
        return state | {"html": " ".join(state["outputs"].values())}


@pytest.fixture
def user(jobs):
    return User(jobs)
