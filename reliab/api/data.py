"""The test databases."""

import os
from pathlib import Path

import pandas as pd

from reliab.api.common import default_study
from reliab.data import check, public
from reliab.data.load import Tests
from reliab.errors import placed
from reliab.guides.guide import resolve_guides
from reliab.guides.study.load import StudySource, load_study, study_name
from reliab.uncertainty.evidence import reading_of


def databases() -> pd.DataFrame:
    """The named test databases, and whether each is `available` here.

    >>> "published-shear" in list(reliab.databases()["name"])
    True
    """
    rows = [
        (d.name, d.limit_state, not d.url or d.path.exists(), d.url or "bundled", d.about)
        for d in public.NAMED.values()
    ]
    return pd.DataFrame(rows, columns=["name", "limit_state", "available", "origin", "about"])


def add_database(name: str, source: str | os.PathLike[str] | None = None) -> Path:
    """Download a public database, or take it from the file `source`, and say where it is stored.

    >>> reliab.add_database("yang-shear", "absent.mat")
    Traceback (most recent call last):
    reliab.errors.InputError: absent.mat: no such file
    """
    return public.add(name, source)


def check_data(tests: Tests, *, study: StudySource | None = None) -> pd.DataFrame:
    """What is wrong or doubtful: a row for each finding and test. Nothing is edited.

    >>> "error" in list(reliab.check_data("published-shear")["severity"])
    False
    """
    resolved = load_study(study or default_study(tests))
    with placed(study_name(study or {})):
        limit_state = resolve_guides(resolved)[resolved.models[0]].model.limit_state
        return check.findings(tests, limit_state, reading_of(resolved))
