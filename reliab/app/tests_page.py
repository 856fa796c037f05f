"""My tests: how a spreadsheet is read, what is doubtful in it, and the guides beside it."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import tomli_w

from reliab.app import work
from reliab.app.jobs import Jobs
from reliab.app.page import Options, Page, limit_state_named, read_number, usual_study
from reliab.app.uploads import Uploads
from reliab.data.columns import STATED
from reliab.data.describe import columns
from reliab.errors import InputError
from reliab.io import units
from reliab.reports import words
from reliab.tasks.init import starter_files

READING = ("columns", "ignore_columns", "ignore_rows", "words", "encoding")
"""The keys of a study that say how its file is written."""
NOT_READ, MOST_FAULTS = "-", 200
_RARE_UNITS = ("kPa", "MN", "Nm", "Nmm", "permille")
_SEVERITIES = ("error", "warning", "note")
_TEXTS = {
    "specimen": "Specimen: the test's name",
    "programme": "Programme: the series of tests, or its authors",
    "failure": "Failure: the mode that was seen",
    "source": "Source: where the row comes from",
    "quarantine": "Quarantine: a reason to leave the row out",
}


class TestsPage(Page):
    __test__ = False  # pytest would take it for a class of tests
    name, title = "tests", "My tests"

    def __init__(self, jobs: Jobs, uploads: Uploads) -> None:
        super().__init__(jobs, uploads)
        self.read: dict[str, Any] = {}
        """How the file was last read. It stays on the page while a change is worked through."""

    @property
    def limit_state(self) -> str:
        return self["limit_state"] or self.read.get("limit_state", "")

    def open(self, name: str, content: bytes) -> None:
        name = self.uploads.add(name, content)
        # A corrected copy of the same file may have other columns and rows under the same numbers.
        self.values, self.read = {"file": name}, {}
        self.version += 1

    def set(self, field: str, text: str) -> None:
        if field == "file" or (field == "limit_state" and text not in dict(self.limit_states())):
            return
        if field in ("limit_state", "sheet"):
            kept = {name: self[name] for name in ("file", "limit_state", "sheet")}
            self.values, self.read = kept, {}
        elif field.startswith("as:") and text != NOT_READ:  # one input comes from one column
            for other, header in self._chosen("as").items():
                if self._input_of(header) == self._input_of(text):
                    self.values[f"as:{other}"] = NOT_READ
        super().set(field, text)

    def act(self, action: str, given: Mapping[str, Any]) -> None:
        if action == "suggested":
            for field, text in self.suggestions().items():
                self.set(field, text)
        elif action == "state":
            if not (self["stated"] and self["stated_value"].strip()):
                raise InputError("Choose an input, and give its value for all the rows")
            self.values[f"all:{self['stated']}"] = self.values.pop("stated_value").strip()
        elif action.startswith("unstate:"):
            self.values.pop(f"all:{action.partition(':')[2]}", None)
        else:
            super().act(action, given)

    def _chosen(self, kind: str) -> dict[str, str]:
        pairs = ((field.partition(":"), text) for field, text in self.values.items())
        return {rest: text for (first, _, rest), text in pairs if first == kind and rest and text}

    def _input_of(self, header: str) -> str:
        quantities = limit_state_named(self.limit_state or "shear").quantities
        return (units.Headers(quantities).read(header) or [header])[0]

    def suggestions(self) -> dict[str, str]:
        """Those of which the reader is sure, and that the user has not overruled."""
        found = {}
        for column in self.read.get("columns", ()):
            if column["sure"] and column["proposed"]:
                found[f"as:{column['number']}"] = column["proposed"]
            category = column["read_as"] or column["proposed"]
            found |= {f"word:{category}:{cell}": x for cell, x in column["words"].items() if x}
        return {field: text for field, text in found.items() if not self[field]}

    def keys(self) -> dict[str, Any]:
        """Those of a study that rests on this file."""
        keys: dict[str, Any] = {
            "tests": "#".join(filter(None, [self["file"], self["sheet"].strip()]))
        }
        reading: dict[str, Any] = {"columns": {}, "ignore_columns": [], "words": defaultdict(dict)}
        headers = {str(x["number"]): x["header"] for x in self.read.get("columns", ())}
        for number, ours in self._chosen("as").items():
            header = headers.get(number, "")
            alike = sum(units.plain(x) == units.plain(header) for x in headers.values())
            theirs = (
                header if header and alike == 1 else int(number) if number.isdecimal() else number
            )
            if ours == NOT_READ:
                reading["ignore_columns"].append(theirs)
            else:
                reading["columns"][ours] = theirs
        for ours, text in self._chosen("all").items():
            try:
                reading["columns"][ours] = {"value": read_number(text)}
            except ValueError:  # a word, or else the reader says what is wrong with it
                reading["columns"][ours] = {"value": text}
        for name, word in self._chosen("word").items():
            category, _, cell = name.partition(":")
            reading["words"][category][cell] = word
        reading["words"] = dict(reading["words"])
        reading["ignore_rows"] = sorted(int(x) for x in self._chosen("skip") if x.isdecimal())
        return keys | {key: x for key, x in reading.items() if x}

    def keys_for(self, limit_state: str, errors: dict[str, str], field: str) -> dict[str, Any]:
        """For another page, which is told beside its `field` if the file will not do."""
        if not self["file"]:
            errors[field] = "drop a spreadsheet on the page My tests first"
        elif self.limit_state not in ("", limit_state):
            errors[field] = f"{self['file']} holds tests of {self.limit_state}"
        return self.keys()

    def _outputs(self) -> dict[str, Any]:
        if not self["file"]:
            return {}
        chosen = {"limit_state": self["limit_state"]} if self["limit_state"] else {}
        reading = self.job("reading", work.columns_of, chosen | self.keys())
        assert reading
        self.read = reading.value or self.read
        shown: dict[str, Any] = {"reading": reading}
        if not reading.value:
            return shown
        faults = [x for x in self.read["faults"] if x["severity"] == "error" and not x["handled"]]
        if not faults:
            usual = usual_study(self.limit_state)
            schemes = [self["scheme"]] if self["scheme"] else list(self.state.schemes)
            study = {"limit_state": self.limit_state, "models": usual.models, "schemes": schemes}
            shown["ranking"] = self.job("ranking", work.ranking_of, study | self.keys())
        return shown | {"blocked": len({x["message"] for x in faults})}

    @property
    def state(self) -> Any:
        return limit_state_named(self.limit_state or "shear")

    def download(self, name: str) -> bytes | None:
        if name == "template.csv":
            return ("\ufeff" + starter_files(self.state.name)["tests.csv"]).encode()
        study = {"limit_state": self.state.name} | self.keys()
        return tomli_w.dumps(study).encode() if name == "study.toml" and self["file"] else None

    def choices(self, header: str = "", current: str = "") -> Options:
        """What a column may be read as. One whose header has a unit keeps that unit."""
        state, unit, found = self.state, units.at_end_of(header), []
        for name, quantity in sorted(state.quantities.items(), key=lambda x: x[0].lower()):
            own = units.size_in(unit, quantity.dimension)
            for each, size in units.UNITS[quantity.dimension].items():
                ours = f"{name}_{each}".rstrip("_")
                if ours == current or (size == own if unit else each not in _RARE_UNITS):
                    found.append((ours, f"{words.with_unit(ours)}: {quantity.meaning}"))
        kinds = [
            (x.name, f"{x.name.capitalize()}: {x.meaning}")
            for x in columns(state)
            if x.name in state.categories
        ]
        return [*_TEXTS.items(), *kinds, *found]

    def file_columns(self) -> list[dict[str, Any]]:
        return [x for x in self.read["columns"] if not x["header"].startswith(STATED)]

    def stated(self) -> dict[str, str]:
        return self._chosen("all")

    def unknown_words(self) -> list[tuple[str, str, str]]:
        """Each with its category and its suggestion. One that the user has settled stays listed."""
        found = {
            (name.partition(":")[0], name.partition(":")[2]): "" for name in self._chosen("word")
        }
        for column in self.read["columns"]:
            if column["read_as"] in self.state.categories:
                found |= {(column["read_as"], cell): x for cell, x in column["words"].items()}
        return [(*key, word) for key, word in sorted(found.items())][:MOST_FAULTS]

    def faults(self) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
        """Of the file as a whole; and by row, the worst first, with the rows that are left out."""
        ranked = sorted(self.read["faults"], key=lambda x: _SEVERITIES.index(x["severity"]))
        rows: dict[int, dict[str, Any]] = {}
        for fault in (x for x in ranked if x["row"] is not None):
            texts = rows.setdefault(fault["row"], fault | {"texts": []})["texts"]
            texts.append(": ".join(filter(None, [fault["column"], fault["message"]])))
        for row in self.keys().get("ignore_rows", ()):
            rows.setdefault(row, {"row": row, "specimen": "", "severity": "note", "texts": []})
        return [x for x in ranked if x["row"] is None], list(rows.values())

    @staticmethod
    def in_its_words(message: str) -> str:
        """A message of the reader, less its advice on how to write a study file."""
        return re.sub(r"[.;] [^.;]*(\[columns\]|\[words|ignore_|a study's)[^;]*$", "", message)

    @staticmethod
    def scatter(points: list[dict[str, Any]]) -> dict[str, Any]:
        """Places from 0 to 1 on two like logarithmic axes. A test that gave nothing is at
        the foot."""
        values = [x[key] for x in points for key in ("predicted", "measured") if x[key] > 0]
        low, high = min(values) / 1.25, max(values) * 1.25

        def place(value: float) -> float:
            return math.log(max(value, low) / low) / math.log(high / low)

        decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
        steps = (1, 2, 5) if high < 300 * low else (1,)
        ticks = [x for k in decades for step in steps if low <= (x := step * 10.0**k) <= high]
        return {
            "ticks": [(f"{x:g}", place(x)) for x in ticks],
            "points": [x | {"x": place(x["predicted"]), "y": place(x["measured"])} for x in points],
        }
