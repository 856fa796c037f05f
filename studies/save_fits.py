"""Remakes the saved fit of a public database, for every guide of its limit state.

    reliab data add yang-shear
    python -m reliab_studies.save_fits yang-shear

Run it whenever a guide's equations, the database's corrections or the fit change.
"""

import hashlib
import json
import sys
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from reliab.data.public import NAMED
from reliab.guides.catalogue import all_models
from reliab.guides.guide import resolve_guides
from reliab.guides.study.load import load_study
from reliab.uncertainty.evidence import Evidence
from reliab.uncertainty.formulations import leading
from reliab.uncertainty.paired.fit import Paired
from reliab.uncertainty.posterior import Posterior
from reliab.uncertainty.saved import fits
from reliab.uncertainty.scheme_fits import scheme_fits
from reliab.uncertainty.summary import summarise
from reliab.uncertainty.theta import Fitted, NoFit, Theta

SETS = 10_000
"""Behind the saved doubt about a fit of the ratios."""


def guides_of(database: str) -> list[str]:
    """The models with published factors, and any others of the default study."""
    limit_state = NAMED[database].limit_state
    models, usual = all_models(limit_state=limit_state), load_study(limit_state).models
    return [name for name, model in models.items() if model.format.published or name in usual]


def corrections_checksum(database: str) -> str:
    return hashlib.sha256(json.dumps(NAMED[database].correction).encode()).hexdigest()


def _saved(theta: Fitted | NoFit, seed: int) -> fits.SavedTheta:
    if isinstance(theta, Paired | NoFit):
        return theta
    assert isinstance(theta, Theta)
    own, naive = theta.fitted(np.zeros(()))["theta"], theta.if_independent()["theta"]
    draws = np.hstack(theta.log_normals(theta.plausible(SETS, seed), np.zeros(()))["theta"]).T
    return fits.SavedRatio(
        mu=float(own.mu),
        scale=float(own.scale),
        dof=int(own.dof),
        within=theta.within_a_programme(),
        independent=(float(naive.scale), float(naive.shape)),
        evidence=theta.rests_on,
        posterior=Posterior.of(draws),
    )


def saved_guide(database: str, model: str) -> fits.SavedGuide:
    """By the formulation that gives the model's findings."""
    study = load_study(NAMED[database].limit_state, tests=database)
    study = study.model_copy(update={"models": list(dict.fromkeys([*study.models, model]))})
    guides = resolve_guides(study)
    formulation = leading(guides[model].model).of(guides[model])
    evidence, settings = Evidence.read(study, None, guides), study.uncertainty
    table, schemes = evidence.table(formulation, None), {}
    for scheme, fit in scheme_fits(evidence, formulation, table, study.schemes).items():
        theta = fit.theta
        sets = (
            theta.plausible(settings.resamples, study.seed) if isinstance(theta, Fitted) else None
        )
        figures = summarise(fit.tests, formulation, scheme, theta, sets, settings)
        views = [
            fits.SavedView(x.kind, x.name, _saved(x.theta, study.seed), x.n, x.n_programmes)
            for x in fit.alternatives
            if not x.covariate
        ]
        saved = _saved(theta, study.seed)
        schemes[scheme] = fits.SavedScheme(saved, figures, fit.tested, views, fit.power)
    probe = fits.probe_of(formulation)
    return fits.SavedGuide(formulation.name, fits.settings_of(formulation, study), probe, schemes)


def main(database: str) -> None:
    named, models = NAMED[database], guides_of(database)
    made = Parallel(-1)(delayed(saved_guide)(database, model) for model in models)
    study = load_study(named.limit_state, tests=database)
    whole = fits.SavedFile(
        database=database,
        limit_state=named.limit_state,
        sha256=named.sha256,
        corrections_sha256=corrections_checksum(database),
        rows=len(Evidence.read(study, None, resolve_guides(study)).database.rows),
        about=named.about,
        command=f"python -m reliab_studies.save_fits {database}",
        guides=dict(zip(models, made, strict=True)),
    )
    text = fits.SCHEMA.dump_json(whole).decode().replace('{"theta":', '\n{"theta":')
    Path(str(fits.FOLDER / f"{database}.json")).write_text(text + "\n", "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
