"""The keys of a study file. Their default values are in the bundled studies, not here."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator
from scipy.special import log_ndtr, ndtri, ndtri_exp

from reliab.engine.solvers.distributions import by_mean_and_cov
from reliab.spec import Array

USUAL_YEARS = 50
Positive = Annotated[float, Field(gt=0)]
Pair = Annotated[list[Positive], Field(min_length=2, max_length=2)]


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, strict=True, allow_inf_nan=False, protected_namespaces=()
    )


class Sourced(Section):
    """A value that the report cites. A study replaces it whole, with its source."""

    source: str = "set by the study"
    confirmed: bool = True


class Prior(Sourced):
    """A variable relative to its nominal value, which `bias` or `fractile` places."""

    distribution: Literal["normal", "lognormal", "gumbel", "weibull", "gamma"]
    cov: float = Field(ge=0, le=1)
    bias: Any = None
    """Mean over nominal: one number, or pairs of nominal value and bias to interpolate."""
    fractile: float | None = Field(default=None, ge=1e-4, le=1 - 1e-4)
    """The probability of falling below the nominal value."""
    years: float | None = Field(default=None, gt=0, le=200)
    """For a load: the period of which it is the maximum, if that is not 50 years."""

    @model_validator(mode="after")
    def _placed_once(self) -> "Prior":
        if (self.bias is None) == (self.fractile is None):
            raise ValueError("give either bias (mean over nominal) or fractile")
        if isinstance(self.bias, list):
            pairs = self.bias and all(isinstance(p, list) and len(p) == 2 for p in self.bias)
            valid = pairs and all(is_positive(x) for pair in self.bias for x in pair)
        else:
            valid = self.bias is None or is_positive(self.bias)
        if self.fractile and self._unit_quantile(self.fractile) <= 0:
            raise ValueError("that fractile of this distribution is below zero")
        if not valid:
            raise ValueError("bias must be a positive number, or a list of [nominal, bias] pairs")
        return self

    def _unit_quantile(self, p: float) -> float:
        unit = by_mean_and_cov(self.distribution, 1.0, self.cov or 1e-6)
        return float(unit.from_normal(np.asarray(ndtri(p))))

    def mean(self, nominal: Array | float) -> Array | float:
        if self.fractile:
            return nominal / self._unit_quantile(self.fractile)
        if isinstance(self.bias, list):
            return nominal * np.interp(nominal, *np.transpose(sorted(self.bias)))
        return nominal * self.bias


def is_positive(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 < value < 1e9


class Target(Sourced):
    beta: float = Field(gt=0, le=8)
    years: float | None = Field(default=None, gt=0, le=200)
    """The period that it is for, if that is not 50 years."""
    any_period: bool | None = None
    """It holds as it stands for whatever period is chosen."""

    def over(self, years: float) -> "Target":
        """With the same yearly risk."""
        own = self.years or USUAL_YEARS
        if self.any_period or own == years:
            return self
        beta = float(ndtri_exp(log_ndtr(self.beta) * years / own))
        source = f"Φ(β) = Φ({self.beta:g})^({years:g}/{own:g}), from {self.source}"
        source += ", at the same yearly risk"
        return self.model_copy(update={"beta": beta, "years": years, "source": source})


class Combination(Sourced):
    factors: list[Annotated[list[Annotated[float, Field(ge=0)]], Field(min_length=2, max_length=2)]]
    """Pairs of factors on the permanent and the variable load. The worst pair governs."""

    @model_validator(mode="after")
    def _loads_both(self) -> "Combination":
        if not all(any(pair[load] > 0 for pair in self.factors) for load in (0, 1)):
            raise ValueError("each load needs a positive factor in some pair")
        return self


class VariableLoad(Section):
    """What takes the place of a basis's imposed load."""

    Q: Prior | None = None
    theta_Q: Prior | None = None
    psi: float = Field(gt=0, le=1)
    """Its share while another load leads."""
    combination: str | None = None


class Basis(Section):
    """The priors, loads and target that go with a family of codes, for one reference period."""

    target: Target
    combination: str
    compare_with: list[str] = []
    priors: dict[str, Prior]
    loads: dict[str, VariableLoad] = {}
    """Where they are not the study's."""


class Format(Section):
    """Changes to a guide's safety format."""

    factors: dict[str, Any] = {}
    proposed: dict[str, Any] = {}
    """Factors to be judged beside the published ones."""
    coefficients: dict[str, Positive] = {}
    """Corrections to the model's coefficients, which act on the tests too."""
    checked_by: str | None = Field(default=None, min_length=1)
    """Who has held the model's sheet against the standard."""
    checked_sheet: str | None = None
    """The code on the sheet that they held."""
    calibrate: str | None = None
    bounds: Pair | None = None
    parent: str | None = None
    basis: str | None = None
    combination: str | None = None

    @field_validator("calibrate", mode="before")
    @classmethod
    def _one_factor(cls, value: Any) -> Any:
        if isinstance(value, list):
            raise ValueError("name one factor: two that act on the same term cannot both be found")
        return value


class Between(Sourced):
    """The deviation of ln θ between programmes, for tests with too few of them to show it."""

    deviation: float = Field(gt=0, le=1)
    dof: int = Field(8, ge=3)
    """How sure it is: as if it came from one programme more than this."""
    formulations: list[str] = ["total"]


class Accidental(Sourced):
    """The loss of the FRP."""

    share_of_period: float = Field(gt=0, le=1)
    """The time until it is repaired, over the reference period."""


class Uncertainty(Section):
    min_tests: int = Field(ge=3)
    min_programmes: int = Field(ge=2)
    censor_below: float = Field(gt=0, lt=1)
    resamples: int = Field(ge=100, le=20_000)
    joint_min_tests: int = Field(ge=8)
    joint_min_programmes: int = Field(ge=4)
    joint_scope: bool = True
    """Whether the joint formulation keeps to its limit state's scope, such as slender beams."""
    covariate: str | None = None
    between: Between | None = None
    priors: dict[str, Prior] = {}
    """θ of the whole resistance where the tests are too few for a fit, by model or model/scheme."""

    def prior_of(self, model: str, scheme: str) -> Prior | None:
        return self.priors.get(f"{model}/{scheme}") or self.priors.get(model)


class Range(Section):
    min: float | None = None
    max: float | None = None


class Filter(Sourced):
    ranges: dict[str, Range] = {}
    only: dict[str, list[str]] = {}
    without: list[str] = []
    """Programmes."""
    poor_below: Positive | None = None
    outliers: bool = False


class Assumed(Sourced):
    """A value for the tests that lack an input."""

    value: float
    compare_with: list[float] = []
    programmes: list[str] = []
    """If any is named, the value is for their tests alone."""


class Sensitivity(Section):
    run: bool
    prior_cov: float = Field(gt=0, le=3)
    prior_shift: float = Field(ge=0, le=0.5)
    covariates: list[str]


class Solvers(Section):
    importance_samples: int = Field(ge=100, le=10**7)
    monte_carlo_samples: int = Field(ge=100, le=10**9)
    monte_carlo_cases: int = Field(ge=0)
    openturns_cases: int = Field(ge=0)
    survey_cases: int = Field(ge=0)


class Study(Section):
    format_version: Literal[1]
    title: str
    limit_state: str
    tests: Any
    columns: dict[str, Any] = {}
    ignore_columns: list[str | int] = []
    ignore_rows: list[int] = []
    words: dict[str, dict[str, str]] = {}
    encoding: str | None = None
    assume: dict[str, Assumed]
    filter: list[str] = []
    filters: dict[str, Filter]
    formulations: list[str] = Field(min_length=1)
    sensitivity: Sensitivity
    models: list[str] = Field(min_length=1)
    model_files: list[str] = []
    schemes: list[str] = Field(min_length=1)
    fibre: str | None = None
    process: str | None = None
    exposure: str | None = None
    """Of the design cases, where they are not the limit state's usual ones."""
    resistance_model: str | None = None
    seed: int = Field(ge=0)
    objective: Literal["least_squares", "penalty", "minimum"]
    tolerance: float = Field(0.25, ge=0, le=2)
    """The loss of β that an FRP rule may cause and still hold."""
    saved_fit: str = ""
    """The database whose saved fit is used beside the tests."""
    uncertainty: Uncertainty
    solvers: Solvers
    accidental: Accidental | None = None
    cases: dict[str, Any]
    girder: dict[str, Any]
    tables: list[Annotated[list[str], Field(min_length=2, max_length=2)]] = []
    """Pairs of case variables, down and across, for the β tables of the workbook and LaTeX."""
    load: str | Annotated[list[str], Field(min_length=1, max_length=2)] = "imposed"
    loads: dict[str, VariableLoad] = {}
    reference_period_years: float = Field(default=USUAL_YEARS, ge=1, le=200)
    target: str | None = None
    """One of `targets`, in place of each basis's own."""
    targets: dict[str, Target] = {}
    combinations: dict[str, Combination]
    bases: dict[str, Basis]
    formats: dict[str, Format] = {}

    @field_validator("tests")
    @classmethod
    def _named(cls, value: Any) -> Any:
        names = value if isinstance(value, list) else [value]
        if not all(isinstance(name, str) for name in names):
            raise ValueError("should be a file or a database, or a list of them")
        return value

    @field_validator("columns")
    @classmethod
    def _chosen(cls, value: dict[str, Any]) -> dict[str, Any]:
        for ours, theirs in value.items():
            stated = isinstance(theirs, dict) and list(theirs) == ["value"]
            if type(theirs["value"] if stated else theirs) not in (str, int, *[float] * stated):
                raise ValueError(
                    f"{ours} should be a header in quotes, a column's number, or one value for "
                    'all rows, as in { value = "sheet" }'
                )
        return value

    @field_validator("filter", mode="before")
    @classmethod
    def _listed(cls, value: Any) -> Any:
        return [value] if isinstance(value, str) else value
