"""What the three pages share: their fields, the errors beside those, and their jobs."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cache
from typing import Any, ClassVar

from reliab.app.jobs import Job, Jobs, Work
from reliab.app.uploads import Uploads
from reliab.errors import InputError, KeyFault
from reliab.guides.catalogue import all_models, limit_states
from reliab.guides.guide import KINDS
from reliab.guides.study.load import load_study
from reliab.guides.study.schema import Study
from reliab.io import numbers
from reliab.spec import LimitState

Options = list[tuple[str, str]]
"""Each value of a list, with its words."""
OWN_TARGET = "own"
_KEY = re.compile(r"key ([^\s:]+): (.*)", re.DOTALL)


@cache
def usual_study(limit_state: str) -> Study:
    return load_study(limit_state)


def limit_state_named(name: str) -> LimitState:
    return next(state for state in limit_states() if state.name == name)


def read_number(text: str) -> float:
    """With either decimal mark. Raises ValueError where 1,500 could be read two ways."""
    value = numbers.number(text := text.strip(), numbers.decimal_mark([text]))
    if not math.isfinite(value):
        raise ValueError(f"{text!r} is not a number")
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def as_text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.15g}" if isinstance(value, float) else str(value)


class Page(ABC):
    """All that the user has entered stays here as text, so a reload loses nothing."""

    name: ClassVar[str]
    title: ClassVar[str]
    fields_of_keys: ClassVar[Mapping[str, str]] = {}
    """The field beside which a key's error stands, where it has another name."""

    def __init__(self, jobs: Jobs, uploads: Uploads) -> None:
        self.jobs, self.uploads = jobs, uploads
        self.values: dict[str, str] = {}
        self.errors: dict[str, str] = {}
        """By field. One with no field is under the empty name."""
        self.version = 0
        """It rises when the form itself must be drawn again."""
        self.notice = ""
        """What became of the last thing that the user did."""
        self.running: dict[str, Job] = {}

    def __getitem__(self, field: str) -> str:
        return self.values.get(field, "")

    def set(self, field: str, text: str) -> None:
        self.values[field] = text

    def act(self, action: str, given: Mapping[str, Any]) -> None:
        """What a button asks for."""
        kind, _, slot = action.partition(":")
        if kind not in ("cancel", "retry"):
            raise InputError(f"There is no action {action}")
        (self.jobs.cancel if kind == "cancel" else self.jobs.forget)(f"{self.name} {slot}")

    def outputs(self) -> dict[str, Any]:
        """For the template. It starts the work that the fields call for."""
        before, self.errors, self.running = self.running, {}, {}
        try:
            shown = self._outputs()
        except KeyFault as fault:
            shown = {}
            self.blame(fault.key, fault.cause)
        for slot in before.keys() - self.running.keys():
            self.jobs.drop(f"{self.name} {slot}")
        return shown

    @abstractmethod
    def _outputs(self) -> dict[str, Any]: ...

    @abstractmethod
    def open(self, name: str, content: bytes) -> None: ...

    @abstractmethod
    def download(self, name: str) -> bytes | None: ...

    def job(
        self,
        slot: str,
        work: Work,
        keys: Mapping[str, Any],
        start: bool = True,
        more: Mapping[str, bytes] | None = None,
    ) -> Job | None:
        job = self.jobs.want(
            f"{self.name} {slot}", Job(work, *self.uploads.for_work(keys, more)), start
        )
        if job:
            self.running[slot] = job
            self.place(job.error)
        return job

    def place(self, error: str) -> None:
        """Puts each line of a message beside its field."""
        for line in error.splitlines():
            if found := _KEY.search(line):
                self.blame(*found.groups())
            else:
                self.errors.setdefault("", line)

    def blame(self, key: str, cause: str) -> None:
        field = self.fields_of_keys.get(key.partition(".")[0], key)
        known = field in self.values or field in self.fields_of_keys.values()
        self.errors.setdefault(field if known else "", cause if known else f"Key {key}: {cause}")

    def number(self, field: str) -> float:
        try:
            return read_number(self[field])
        except ValueError as error:
            self.errors[field] = str(error) if self[field].strip() else "give a number"
            return math.nan

    # The fields that a study and a project both have.

    @property
    def state(self) -> LimitState:
        return limit_state_named(self["limit_state"])

    @staticmethod
    def limit_states() -> Options:
        return [(state.name, state.name.capitalize()) for state in limit_states()]

    def guides(self) -> Options:
        """Those of the limit state's own study first."""
        models = all_models(limit_state=self["limit_state"])
        names = dict.fromkeys([*usual_study(self["limit_state"]).models, *models])
        return [(name, models[name].title) for name in names]

    def kinds(self) -> dict[str, Options]:
        categories = self.state.categories
        return {k: [(x, x) for x in categories[k].spellings] for k in KINDS if k in categories}

    def loads(self) -> Options:
        names = dict.fromkeys([*usual_study(self["limit_state"]).loads, self["load"]])
        words = {"imposed": "Imposed (buildings)", "traffic": "Road traffic"}
        return [(x, words.get(x) or x.replace("+", " and ").capitalize()) for x in names]

    def targets(self) -> Options:
        targets = usual_study(self["limit_state"]).targets
        named = {
            name: f"{x.source.split(';')[0].split(', as in')[0]}: β = {x.beta:g}"
            + " (unconfirmed)" * (not x.confirmed)
            for name, x in targets.items()
        }
        own = {"": "The guide's own", OWN_TARGET: "A β of my own"}
        options = own | named
        options.setdefault(self["target"], self["target"])  # one that an opened file defines
        return list(options.items())

    def load_key(self) -> str | list[str]:
        return self["load"].split("+") if "+" in self["load"] else self["load"]
