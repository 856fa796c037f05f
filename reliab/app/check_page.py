"""Check a factor: a study as a form, and its findings."""

import json
from collections.abc import Mapping
from copy import deepcopy
from importlib.resources import files
from typing import Any

import tomli_w

from reliab.app import work
from reliab.app.jobs import Jobs
from reliab.app.page import OWN_TARGET, Options, Page, as_text, usual_study
from reliab.app.tests_page import READING, TestsPage
from reliab.app.uploads import Uploads, refuse_code
from reliab.errors import InputError, placed
from reliab.guides.catalogue import find_model
from reliab.guides.guide import resolve_guides
from reliab.guides.study.load import DEFAULT, load_study
from reliab.guides.study.schema import USUAL_YEARS
from reliab.io.reading import parse_toml
from reliab.reports import words

OPENING = "opening.json"
"""The findings of the default study, which `python -m reliab_studies.save_opening` makes."""
PUBLIC, MINE, OPENED = "public", "mine", "opened"
_EVIDENCE = ("tests", "saved_fit", *READING)


class CheckPage(Page):
    name, title = "check", "Check a factor"
    fields_of_keys = {  # noqa: RUF012
        "models": "guides",
        "schemes": "schemes",
        "reference_period_years": "years",
        "targets": "target_beta",
        "tests": "evidence",
    }

    def __init__(self, jobs: Jobs, uploads: Uploads, tests: TestsPage) -> None:
        super().__init__(jobs, uploads)
        self.tests, self.report_for = tests, dict[str, Any]()
        self.others: dict[str, Any] = {}
        """The keys of an opened file that have no field."""
        self._take({"limit_state": DEFAULT})

    def set(self, field: str, text: str) -> None:
        if field == "limit_state" and text in dict(self.limit_states()):
            self._take({"limit_state": text})
        elif field == "proposed_guide" and text not in self.ticked("guide"):
            return
        elif field in self.values and field != "limit_state":
            super().set(field, text)
            if field == "proposed_guide" or self["proposed_guide"] not in self.ticked("guide"):
                self.values["proposed"] = ""
                if self["proposed_guide"] not in (ticked := self.ticked("guide")):
                    self.values["proposed_guide"] = next(iter(ticked), "")
            self.version += field.startswith("guide:") or field in ("target", "proposed_guide")

    def act(self, action: str, given: Mapping[str, Any]) -> None:
        if action == "report":
            self.jobs.forget("check report")
            self.report_for = self.keys()
        elif action in ("all", "none"):
            for name, _ in self.guides():
                wanted = action == "all" and name in usual_study(self["limit_state"]).models
                self.set(f"guide:{name}", "on" * wanted)
        elif action == "mine":
            if self.tests.limit_state not in ("", self["limit_state"]):
                self._take({"limit_state": self.tests.limit_state})
            self.values["evidence"] = MINE
            self.version += 1
        elif action == "new":
            self._take({"limit_state": self["limit_state"]})
        else:
            super().act(action, given)

    def ticked(self, kind: str) -> list[str]:
        """In the order of the opened file, or else of the limit state's own study."""
        return [
            f.partition(":")[2] for f, x in self.values.items() if x and f.startswith(f"{kind}:")
        ]

    def evidences(self) -> Options:
        options = [
            (PUBLIC, "Published tests"),
            (MINE, f"My tests ({self.tests['file'] or 'none yet'})"),
        ]
        return options + [(OPENED, "As in the opened file")] * bool(
            self.others.keys() & {*_EVIDENCE}
        )

    def factor(self, model: str) -> tuple[str, str]:
        """The name of the factor that may be proposed, and its published values."""
        study: dict[str, Any] = {"limit_state": self["limit_state"], "models": [model]}
        study["formats"] = {k: x for k, x in self.others.get("formats", {}).items() if k == model}
        study |= {k: self.others[k] for k in ("bases", "combinations") if k in self.others}
        kind = {k: self[k] for k in self.kinds() if self[k] in dict(self.kinds()[k])}
        guide = resolve_guides(load_study(study | kind))[model]
        return guide.calibrate, words.factor_values(guide.factors[guide.calibrate].value)

    def keys(self, proposing: bool = True) -> dict[str, Any]:
        """Those of the study file."""
        keys: dict[str, Any] = {"limit_state": self["limit_state"]}
        for key, kind, field in (("models", "guide", "guides"), ("schemes", "scheme", "schemes")):
            keys[key] = self.ticked(kind)
            if not keys[key]:
                self.errors[field] = f"tick at least one {kind}"
        keys |= {kind: self[kind] for kind in self.kinds()}
        keys |= {"load": self.load_key(), "reference_period_years": self.number("years")}
        keys |= {"target": self["target"]} if self["target"] else {}
        keys |= deepcopy(self.others)
        if self["evidence"] != OPENED:
            keys = {key: x for key, x in keys.items() if key not in _EVIDENCE}
        if self["evidence"] == MINE:
            keys |= self.tests.keys_for(self["limit_state"], self.errors, "evidence")
        if self["target"] == OWN_TARGET:
            own = {
                "beta": self.number("target_beta"),
                "any_period": True,
                "source": "set by the user",
            }
            keys.setdefault("targets", {})[OWN_TARGET] = own
        if (
            proposing
            and self["proposed"].strip()
            and (model := self["proposed_guide"]) in keys["models"]
        ):
            changes = keys.setdefault("formats", {}).setdefault(model, {})
            changes["proposed"] = {self.factor(model)[0]: self.number("proposed")}
        return keys

    def blame(self, key: str, cause: str) -> None:
        super().blame("proposed" if ".proposed." in key and self["proposed"] else key, cause)

    def _outputs(self) -> dict[str, Any]:
        keys, plain = self.keys(), self.keys(proposing=False)
        if self.errors.keys() - {"proposed"}:
            return {}
        shown: dict[str, Any] = {}
        if keys != plain and not self.errors:  # it is quick alone, and so comes first
            one = keys | {"models": [self["proposed_guide"]]}
            shown["proposal"] = self.job("proposal", work.findings_of, one)
        opening = json.loads(files("reliab.app").joinpath(OPENING).read_bytes())
        if plain == opening["study"]:
            shown |= {"view": opening["view"], "warnings": opening["warnings"]}
        elif job := self.job("findings", work.findings_of, plain):
            shown |= {"findings": job, "view": job.value, "warnings": job.warnings}
        if not self.errors:
            shown["report"] = self.job("report", work.report_of, keys, keys == self.report_for)
        return shown

    def download(self, name: str) -> bytes | None:
        report = self.outputs().get("report")
        if name == "study.toml":
            return None if self.errors.keys() - {""} else tomli_w.dumps(self.keys()).encode()
        return report.value.get(name) if report and report.value else None

    def open(self, name: str, content: bytes) -> None:
        keys = parse_toml(content, name)
        if "members" in keys:
            raise InputError(f"{name} is a project. Open it on the page Justify a project")
        with placed(name):
            refuse_code(keys)
            resolve_guides(load_study(keys, name))
        self._take(keys)
        self.notice = f"Opened {name}."

    def _take(self, given: Mapping[str, Any]) -> None:
        """Fills the form from the keys of a valid study."""
        keys = deepcopy(dict(given))
        state = keys.pop("limit_state", DEFAULT)
        usual, self.values = usual_study(state), {"limit_state": state}
        for key, kind, others in (
            ("models", "guide", dict(self.guides())),
            ("schemes", "scheme", self.state.schemes),
        ):
            chosen = keys.pop(key, getattr(usual, key))
            self.values |= {f"{kind}:{x}": "on" * (x in chosen) for x in (*chosen, *others)}
        for kind in self.kinds():
            self.values[kind] = keys.pop(kind, getattr(usual, kind) or self.state.defaults[kind])
        load, own = keys.pop("load", "imposed"), keys.get("targets", {}).pop(OWN_TARGET, None)
        if own and not own.get("any_period"):  # the file's own, for a period of its own
            keys["targets"]["from-file"], own = own, None
            keys |= {"target": "from-file"} if keys.get("target") == OWN_TARGET else {}
        self.values |= {
            "load": load if isinstance(load, str) else "+".join(load),
            "years": as_text(keys.pop("reference_period_years", USUAL_YEARS)),
            "target": keys.pop("target", ""),
            "target_beta": as_text(own["beta"]) if own else "",
            "evidence": OPENED if keys.keys() & {*_EVIDENCE} else PUBLIC,
            "proposed_guide": self.ticked("guide")[0],
            "proposed": "",
        }
        for model, changes in keys.get("formats", {}).items():
            factor = changes.get("calibrate") or find_model(model).format.calibrate
            proposed = changes.get("proposed", {})
            one = list(proposed) == [factor] and not isinstance(proposed[factor], Mapping)
            if one and model in self.ticked("guide") and not self["proposed"]:
                self.values["proposed"] = as_text(changes.pop("proposed")[factor])
                self.values["proposed_guide"] = model
        keys["formats"] = {model: x for model, x in keys.get("formats", {}).items() if x}
        self.others = {key: x for key, x in keys.items() if x or key not in ("formats", "targets")}
        self.version += 1
