"""Saves the findings on which the app opens: python -m reliab_studies.save_opening"""

import warnings
from pathlib import Path
from typing import Any

from reliab.app import check_page, work
from reliab.app.jobs import Jobs
from reliab.app.tests_page import TestsPage
from reliab.app.uploads import Uploads
from reliab.errors import DataWarning
from reliab.io.formats import json_text


def opening() -> dict[str, Any]:
    """The study of the untouched form, with what the app would work out for it."""
    jobs, uploads = Jobs(), Uploads()
    study = check_page.CheckPage(jobs, uploads, TestsPage(jobs, uploads)).keys()
    jobs.close()
    with warnings.catch_warnings(record=True, action="always", category=DataWarning) as caught:
        view = work.findings_of(study, lambda *_: None)
    texts = [str(x.message) for x in caught or () if x.category is DataWarning]
    return {"study": study, "view": view, "warnings": texts}


if __name__ == "__main__":
    path = Path(check_page.__file__).with_name(check_page.OPENING)
    path.write_text(json_text(opening()) + "\n", "utf-8", newline="\n")
