"""Models beside tests: their predictions, their ranking and their θ."""

import os
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from reliab.api.common import default_study, files_among, limit_state_for, listed, study_of, warn
from reliab.data.database import NO_PROGRAMME, UNNAMED
from reliab.data.load import Tests
from reliab.errors import InputError, placed, unknown
from reliab.guides.catalogue import all_models, all_parent_codes, find_model
from reliab.guides.guide import resolve_guides
from reliab.guides.study.load import StudySource, load_study, study_name, with_models
from reliab.guides.study.schema import Study
from reliab.io.folder import check_writable
from reliab.spec import CONTROL, factors_of
from reliab.tasks.assess.assess import Assessment, assessment
from reliab.uncertainty.evidence import Evidence
from reliab.uncertainty.formulations import FORMULATIONS, Formulation, formulations_of, usual
from reliab.uncertainty.leaning import leaning
from reliab.uncertainty.ratios import at_design_level, predictions
from reliab.uncertainty.scheme_fits import usable
from reliab.uncertainty.summary import Fit, summarise
from reliab.uncertainty.theta import Fitted, NoFit
from reliab.uncertainty.working import working

DOUBTS = {
    "source in doubt": "the source of its equations is in doubt",
    "recalled": "it is provisional, since its equations are recalled and not confirmed",
}
COLUMN_ADVICE = "`reliab data check` prints a [columns] block to start from"


def predict(
    tests: Tests,
    model: str,
    *,
    design: bool = False,
    explain: bool = False,
    study: StudySource | None = None,
) -> pd.DataFrame:
    """A row per input row: the FRP's share of a shear resistance, or the whole of any other.

    `model` is an id or a Python file. There are no safety factors unless `design`. `explain` adds
    the branches that govern and the values on the way. `study` can say how the file is written.

    Each input's name ends in its unit. The column `unit` gives that of the result: kN, or kNm.

    >>> beam = {"specimen": "B1", "scheme": "wrapped", "bw_mm": 200, "d_mm": 300, "fc_MPa": 36}
    >>> frp = {"Ef_GPa": 230, "ffu_MPa": 3500, "tf_mm": 0.2, "wf_mm": 100, "sf_mm": 100}
    >>> table = reliab.predict(pd.DataFrame([beam | frp]), "aci-440.2r-17")
    >>> round(table["predicted"].item(), 1)  # 2 · 0.2 mm · 230 GPa · 0.004 · 300 mm
    110.4
    """
    resolved, model = study_of(model, study)
    with placed(study_name(study or {})):
        evidence, resistance = _read(tests, resolved, model, None, fitting=False)
    database, guide = evidence.database, evidence.guides[model]
    table = predictions(database, resistance)
    table = table if resistance.modes else table.drop(columns="mode")
    if design:
        value = at_design_level(database, resistance, guide.published_for)
        ratio = (table["measured"] / value.where(value > 0)).where(table["excluded"] == "")
        table = table.assign(unfactored=table["predicted"], predicted=value, ratio=ratio)
        if doubtful := [
            name
            for name in guide.factors
            if name in factors_of(guide.model.equation) and name in guide.doubts()
        ]:
            warn([f"{model}: the values of {', '.join(doubtful)} are unconfirmed"])
        if not guide.model.format.published and not guide.changed:
            warn([f"{model} has no published factor, so these are not design values"])
    if guide.model.verification in DOUBTS and not guide.checked_by:
        warn([f"{model}: {DOUBTS[guide.model.verification]}; see `reliab sheet {model}`"])
    first = ["specimen", "predicted", "unit", "ratio", "excluded"]
    table = table[first + [column for column in table if column not in first]]
    if explain:
        table = table.join(working(database, guide, design, table["predicted"].notna()))
    table["provisional"] = [bool(guide.doubts(scheme)) for scheme in table["scheme"]]
    carried = database.carried.rename(columns={name: f"{name}_input" for name in table.columns})
    return pd.concat([table, carried], axis=1)


def assess(
    tests: Tests | None = None,
    models: Sequence[str] | None = None,
    *,
    parents: Sequence[str] | None = None,
    filters: Sequence[str] | None = None,
    study: StudySource | None = None,
    out: str | os.PathLike[str] | None = None,
    shared: bool = False,
) -> Assessment:
    """Rank models by test over prediction. By default, all of them on the study's tests.

    The total is predicted with each of `parents`, or else with each model's own concrete code.
    `shared` keeps to the tests that all the models can predict.

    >>> summary = reliab.assess("published-shear", ["fib-14", "cidar-2006"]).summary
    >>> sorted(set(summary["model"]))
    ['cidar-2006', 'fib-14']
    """
    resolved = load_study(study or default_study(tests, listed(models)), filter=listed(filters))
    every = all_models(resolved.model_files, resolved.limit_state)
    names = listed(models) or list(every)
    for name in set(names) - set(every):
        find_model(name)
    codes = all_parent_codes(resolved.limit_state)
    for name in set(listed(parents) or ()) - set(codes):
        raise InputError(unknown("parent code", name, codes))
    if out is not None:
        from reliab.reports.assessment import FILES

        check_writable(Path(out), FILES, files_among(resolved.tests if tests is None else tests))
    resolved = with_models(resolved, list(dict.fromkeys(names)))
    with placed(study_name(study or {})):
        evidence = Evidence.read(resolved, tests, resolve_guides(resolved))
        found = assessment(evidence, listed(parents) or (), shared)
    warn(found.warnings)
    if out is not None:
        found.write(out)
    return found


def fit(
    tests: Tests,
    model: str,
    *,
    scheme: str | None = None,
    formulation: str | None = None,
    covariate: str | None = None,
    filters: Sequence[str] | None = None,
    study: StudySource | None = None,
) -> Fit:
    """Fit θ = test / prediction as `study` or the default does. With no scheme, all are pooled.

    The default formulation is `component` for shear, and `total` for the other limit states.

    θ is a ratio, and has no unit.

    >>> fitted = reliab.fit("published-shear", "fib-14", scheme="U")
    >>> fitted.status, fitted.n, fitted.n_programmes
    ('ok', 18, 6)
    """
    if formulation is not None and formulation not in FORMULATIONS:
        raise InputError(unknown("formulation", formulation, FORMULATIONS))
    if covariate and formulation and not FORMULATIONS[formulation].one_ratio:
        raise InputError(f"the {formulation} formulation takes no covariate")
    schemes = limit_state_for(model, study).schemes
    if scheme is not None and scheme not in schemes:
        raise InputError(unknown("scheme", scheme, schemes))
    trend = {"covariate": covariate} if covariate else None
    resolved, model = study_of(
        model, study, filter=listed(filters), uncertainty=trend, schemes=list(schemes)
    )
    with placed(study_name(study or {})):
        evidence, resistance = _read(tests, resolved, model, formulation, fitting=True)
        covariate = evidence.covariate_of(resistance)
        rows = evidence.table(resistance, covariate)

    every, settings = usable(rows), resolved.uncertainty
    rows = rows[rows["scheme"] != CONTROL] if scheme is None else rows[rows["scheme"] == scheme]
    used = usable(rows)
    warn(filter(None, [leaning(evidence.database, resistance, used.index)]))
    if (guide := evidence.guides[model]).model.verification == "recalled" and not guide.checked_by:
        warn([f"{model}: {DOUBTS['recalled']}"])
    if resistance.one_ratio:
        if used["scheme"].nunique() > 1:
            warn(["the schemes are pooled in this fit; a run fits each on its own"])
        theta: Fitted | NoFit = resistance.fit(used, settings, bool(covariate))
    else:
        shown = scheme or str(next(iter(used["scheme"].mode()), schemes[0]))
        theta = resistance.fits(every, [shown], settings, resolved.seed)[shown]
    sets = theta.plausible(settings.resamples, resolved.seed) if isinstance(theta, Fitted) else None
    return summarise(rows, resistance, scheme, theta, sets, settings)


def _read(
    tests: Tests, study: Study, model: str, formulation: str | None, fitting: bool
) -> tuple[Evidence, Formulation]:
    guides = resolve_guides(study)
    suited = formulations_of(guides[model].model)
    if formulation not in (None, *suited):
        raise InputError(f"{model} has only the formulation {' or '.join(suited)}")
    chosen = suited[formulation] if formulation else usual(guides[model].model)
    resistance = chosen.of(guides[model])
    evidence = Evidence.read(study, tests, guides)
    needed = [*(["programme", resistance.measured] if fitting else []), *resistance.test_inputs]
    if fault := evidence.database.missing(needed):
        raise InputError(f"{evidence.database.name}: {fault}. {COLUMN_ADVICE}")
    warn(evidence.database.warnings)
    if fitting and (evidence.database.rows["programme"] == UNNAMED).all():
        warn([f"{evidence.database.name}: {NO_PROGRAMME}"])
    return evidence, resistance
