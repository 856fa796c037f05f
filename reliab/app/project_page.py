"""Justify a project: a project as a form, its section, and its checks."""

import re
from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import pandas as pd
import tomli_w
from markupsafe import Markup

from reliab.app import work
from reliab.app.grid import InputTable
from reliab.app.jobs import Jobs
from reliab.app.page import OWN_TARGET, Options, Page, as_text, limit_state_named
from reliab.app.tests_page import TestsPage
from reliab.app.uploads import Uploads, refuse_code
from reliab.errors import InputError, placed
from reliab.guides import existing
from reliab.guides.catalogue import find_model
from reliab.guides.study.load import DEFAULT
from reliab.io.formats import csv_text
from reliab.io.reading import parse_toml
from reliab.reports.note_sketch import sketch
from reliab.reports.note_units import NoteUnits
from reliab.spec import Quantity, inputs_of
from reliab.tasks.init import starter_files
from reliab.tasks.justify.project import Project, load_project, system_of

OWN_TESTS = "own-tests.csv"
TYPED, MINE, OPENED = "typed", "mine", "opened"
TITLE_BLOCK = ("title", "job_number", "revision", "prepared_by", "checked_by")
_NUMBERS = ("remaining_life_years", "carry_over")
_LOADS = {"Gk": "permanent", "Qk": "variable", "Q2k": "second variable"}


@dataclass
class Tables:
    members: InputTable
    site: InputTable
    tests: InputTable

    @classmethod
    def of(cls, limit_state: str) -> "Tables":
        state = limit_state_named(limit_state)
        effect = state.quantities[f"{state.total}_test"].dimension
        loads = {
            name: Quantity(effect, f"{kind} load effect, characteristic", 0, 1e12)
            for name, kind in _LOADS.items()
        }
        inputs = {n: x for n, x in state.quantities.items() if n not in state.measured}
        return cls(
            InputTable(
                "members", loads | inputs | existing.quantities(state), 50, ("name",), across=True
            ),
            InputTable("site", {name: state.quantities[name] for name in state.random}, 200),
            InputTable(
                "tests",
                state.quantities,
                200,
                ("specimen", "scheme", "fibre", "programme", "failure"),
            ),
        )


class ProjectPage(Page):
    name, title = "project", "Justify a project"
    fields_of_keys = {"tests": "own_tests", "members": "members", "site": "site"}  # noqa: RUF012

    def __init__(self, jobs: Jobs, uploads: Uploads, tests: TestsPage) -> None:
        super().__init__(jobs, uploads)
        self.tests, self.tables = tests, Tables.of(DEFAULT)
        self.others: dict[str, Any] = {}
        """The keys of an opened file that have no field."""
        self.put_aside: dict[str, tuple[dict[str, str], Tables, dict[str, Any]]] = {}
        """What was entered for the other limit states."""
        self.last: dict[str, Any] | None = None
        """The checks that stay on the page, dimmed, while new ones are worked out."""
        self._take(_example(DEFAULT))

    @property
    def grids(self) -> dict[str, InputTable]:
        return vars(self.tables)

    def __getitem__(self, field: str) -> str:
        grid, item, name = self._cell(field)
        return grid.items[item].get(name, "") if grid else super().__getitem__(field)

    def _cell(self, field: str) -> tuple[InputTable | None, int, str]:
        table, item, name = (*field.split(":", 2), "", "")[:3]
        grid = self.grids.get(table)
        inside = grid and item.isdecimal() and int(item) < len(grid.items) and name in grid.headers
        return (grid, int(item), name) if inside else (None, 0, "")

    def set(self, field: str, text: str) -> None:
        grid, item, name = self._cell(field)
        if grid:
            grid.items[item][name] = text
            return
        if field == "limit_state":
            self._turn_to(text)
        else:
            super().set(field, text)
        for each in self.grids.values() if field == "units" else ():
            each.convert(text)
        self.version += field in ("units", "target", "own_tests", "scheme")

    def _turn_to(self, limit_state: str) -> None:
        if limit_state not in dict(self.limit_states()):
            return
        self.put_aside[self["limit_state"]] = self.values, self.tables, self.others
        if limit_state in self.put_aside:
            self.values, self.tables, self.others = self.put_aside[limit_state]
            self.version, self.last = self.version + 1, None
        else:
            units = self["units"]
            self._take(_example(limit_state) | {key: self[key] for key in TITLE_BLOCK})
            self.set("units", units)

    def act(self, action: str, given: Mapping[str, Any]) -> None:
        kind, _, rest = action.partition(":")
        table, _, place = rest.partition(":")
        if kind == "paste":
            grid, item, name = self._cell(rest)
            self.notice = grid.paste(item, name, str(given.get("text", ""))) if grid else ""
        elif kind == "add" and (grid := self.grids.get(table)):
            grid.grow(len(grid.items) + (1 if grid.across else 3))
            if grid.across and grid.items[1:]:  # a new member starts as a copy of the last
                grid.items[-1] = grid.items[-2] | {"name": f"Member {len(grid.items)}"}
        elif kind == "show" and (grid := self.grids.get(table)):
            if not self[action]:
                raise InputError("Choose the input from the list first")
            grid.show([self.values.pop(action)], self["units"])
        elif kind == "remove" and (grid := self.grids.get(table)) and place.isdecimal():
            grid.items = [x for k, x in enumerate(grid.items) if k != int(place)] or [{}]
        elif kind == "mine":
            self._turn_to(self.tests.limit_state or self["limit_state"])
            self.values["own_tests"] = MINE
        elif kind == "new":
            self._take(_example(self["limit_state"]))
        else:
            return super().act(action, given)
        self.version += 1

    def schemes(self) -> Options:
        return [(name, name) for name in self.state.schemes]

    def sources(self) -> Options:
        options = [
            (TYPED, "In the table below"),
            (MINE, f"My tests ({self.tests['file'] or 'none yet'})"),
        ]
        named = self.others.get("tests")
        return options + ([(OPENED, f"As in the opened file ({named})")] if named else [])

    def keys(self) -> tuple[dict[str, Any], dict[str, bytes]]:
        """Those of the project file, and the file of the tests that were typed."""
        keys: dict[str, Any] = {
            key: self[key] for key in (*TITLE_BLOCK, "units", "model", "scheme")
        }
        keys |= {kind: self[kind] for kind in self.kinds()} | {"load": self.load_key()}
        keys |= {key: self.number(key) for key in _NUMBERS}
        if self["target"] == OWN_TARGET:
            keys["target_beta"] = self.number("target_beta")
        elif self["target"]:
            keys["target"] = self["target"]
        keys |= deepcopy(
            {k: x for k, x in self.others.items() if k != "tests" or self["own_tests"] == OPENED}
        )

        files = {}
        if self["own_tests"] == MINE:
            reading = self.tests.keys_for(self["limit_state"], self.errors, "own_tests")
            keys["tests"] = reading.pop("tests")
            keys |= {"study": keys.get("study", {}) | reading} if reading else {}
        elif self["own_tests"] == TYPED and (tests := self.tables.tests.tables(self.errors)):
            rows = [
                {"specimen": f"Test {k + 1}", "scheme": self["scheme"]} | x
                for k, x in tests.items()
            ]
            keys["tests"], files[OWN_TESTS] = (
                OWN_TESTS,
                ("\ufeff" + csv_text(pd.DataFrame(rows))).encode(),
            )
        for row in self.tables.site.tables(self.errors).values():
            for header, value in row.items():
                keys.setdefault("site", {}).setdefault(header, []).append(value)
        keys["members"] = list(self.tables.members.tables(self.errors).values())
        if not keys["members"]:
            self.errors["members"] = "enter at least one member"
        return keys, files

    def place(self, error: str) -> None:
        found = re.match(rf"{OWN_TESTS}, row (\d+)(?: \(.*?\))?(?:, column (\S+))?: (.*)", error)
        if found:
            item = list(self.tables.tests.tables({}))[int(found[1]) - 2]
            field = self.tables.tests.field_of(item, found[2] or "")
            self.errors[field] = f"test {item + 1}: " * (field == "tests") + found[3]
        elif error.startswith(OWN_TESTS):
            self.errors["tests"] = error.splitlines()[0].removeprefix(f"{OWN_TESTS}: ")
        else:
            super().place(error)

    def blame(self, key: str, cause: str) -> None:
        if not (found := re.fullmatch(r"members\[(\d+)\]\.?(.*)", key)):
            return super().blame(
                key, f"{key.removeprefix('site.')} {cause}" if key.startswith("site.") else cause
            )
        grid = self.tables.members
        item = list(grid.tables({}))[int(found[1]) - 1]
        if (field := grid.field_of(item, found[2])) == grid.name:
            who = grid.items[item].get("name") or f"member {item + 1}"
            cause = ", ".join(filter(None, [who, found[2]])) + f": {cause}"
        self.errors.setdefault(field, cause)
        return None

    def _outputs(self) -> dict[str, Any]:
        keys, files = self.keys()
        job = None if self.errors else self.job("checks", work.checks_of, keys, more=files)
        self.last = (job and job.value) or (self.last if job and job.busy else None)
        return {"checks": job, "view": self.last, "typed": bool(files)}

    def sketches(self) -> list[tuple[str, Markup]]:
        """Of the first few members, as far as what is typed allows."""
        grid, drawn = self.tables.members, []
        for item in range(min(len(grid.items), 6)):
            x = grid.in_mm(item)
            if "t_ply" in x:
                x.setdefault("tf", x["t_ply"] * x.get("plies", 1))
            if "d" in x and "frp_top" in x:
                x.setdefault("df", x["d"] - x["frp_top"])
            with suppress(KeyError):  # a column whose size is not yet there
                if section := sketch(
                    x, self["limit_state"], self["scheme"], NoteUnits(self["units"])
                ):
                    drawn.append((grid.items[item].get("name", ""), section))
        return drawn

    def download(self, name: str) -> bytes | None:
        job = self.outputs().get("checks")
        keys, files = self.keys()
        if name == "project.toml":
            return tomli_w.dumps(keys).encode() if job else None
        return files.get(name) or (job.value["files"].get(name) if job and job.value else None)

    def open(self, name: str, content: bytes) -> None:
        """A project file; or a file of tests, which the project's key `tests` may name."""
        if not name.lower().endswith(".toml"):
            self.others["tests"] = self.uploads.add(name, content)
            self.set("own_tests", OPENED)
            return
        keys = parse_toml(content, name)
        if "members" not in keys:
            raise InputError(f"{name} has no members. A study is opened on the page Check a factor")
        with placed(name):
            refuse_code(keys)
        self._take(keys)
        self.notice = f"Opened {name}."

    def _take(self, keys: Mapping[str, Any]) -> None:
        """Fills the form from a project's keys, or raises InputError and leaves it as it was."""
        project: Project = load_project(keys)[0]
        model, tables = (
            find_model(project.model),
            Tables.of(find_model(project.model).limit_state.name),
        )
        state = model.limit_state
        tables.members.show(["name"], "SI")
        tables.members.take(
            [tables.members.overlaid(project.common, x) for x in project.members], "members"
        )
        units = project.units or system_of(tables.members.headers.get("Gk", ""))
        tables.members.show(["Gk", "Qk"], units)
        lists = {header: x if isinstance(x, list) else [x] for header, x in project.site.items()}
        count = max([3, *map(len, lists.values())])
        tables.site.take(
            [{h: x[k] for h, x in lists.items() if x[k:]} for k in range(count)], "site"
        )
        tables.site.show(["fc"], units)
        read = {*inputs_of(model.equation), "d", "h", "tf", "wf", "sf", "plies", "t_ply"}
        tables.tests.show(
            [
                "specimen",
                "scheme",
                *(x for x in tables.members.headers if x in read),
                *state.measured[::-1],
            ],
            units,
        )
        tables.tests.grow(3)

        chosen = project.consequence_class and f"en-1990-{project.consequence_class.lower()}"
        self.values = {key: as_text(getattr(project, key)) for key in (*TITLE_BLOCK, *_NUMBERS)}
        self.values |= {
            "limit_state": state.name,
            "units": units,
            "model": project.model,
            "scheme": project.scheme,
            "load": project.load
            if isinstance(project.load, str)
            else "+".join(project.load or ["imposed"]),
            "target": OWN_TARGET if project.target_beta else project.target or chosen or "",
            "target_beta": as_text(project.target_beta or ""),
            "own_tests": OPENED if project.tests else TYPED,
        }
        self.values |= {x: getattr(project, x) or state.defaults[x] for x in self.kinds()}
        self.others = {
            k: keys[k] for k in ("tests", "database", "formulation", "study") if k in keys
        }
        self.tables, self.last, self.version = tables, None, self.version + 1


def _example(limit_state: str) -> dict[str, Any]:
    """That of `reliab init`. In shear, its links and its FRP are given as an engineer has them."""
    keys = parse_toml(starter_files(limit_state)["project.toml"].encode(), "example")
    del keys["tests"]
    member = {}
    for header, value in (given := keys["members"][0]).items():
        if header == "rho_w" and "link_spacing_mm" in given:
            area = value * given["bw_mm"] * given["link_spacing_mm"] / 2
            member["link_diameter_mm"] = 2 * round((area / 3.1416) ** 0.5 + 0.5)
            member["link_spacing_mm"] = given["link_spacing_mm"]
        elif header == "tf_mm" and limit_state == "shear":
            member |= {"plies": 1, "t_ply_mm": value}
        else:
            member[header] = value
    return keys | {"members": [member]}
