"""What a run rests on: its study as resolved, its data, its models and its libraries."""

import platform
from importlib.metadata import version
from typing import Any

from reliab.guides.guide import Guide
from reliab.spec import LimitState
from reliab.tasks.run.plan import Plan
from reliab.uncertainty.evidence import Evidence

_LIBRARIES = ("reliab", "numpy", "scipy", "pandas", "openturns", "joblib")


def record(plan: Plan) -> dict[str, Any]:
    database, limit_state = plan.evidence.database, plan.evidence.database.limit_state
    names = [part["name"] for part in database.parts]
    formats = {name: guide.as_format() for name, guide in plan.guides.items()}
    study = plan.study.model_copy(
        update={"formats": formats, "tests": names[0] if len(names) == 1 else names}
    )
    return {
        "seed": study.seed,
        "versions": versions(),
        "data": describe_data(plan.evidence),
        "study": study.model_dump(exclude_none=True),
        "limit_state": describe_limit_state(limit_state),
        "models": {name: describe_model(guide) for name, guide in plan.guides.items()},
        "cases": {
            "count": plan.cases.size,
            "categories": {k: x for k, x in limit_state.defaults.items() if k != "scheme"},
            "assumed": list(plan.cases.assumed.values()),
            "left_out": [
                {
                    "model": g.key["model"],
                    "scheme": g.key["scheme"],
                    "condition": text,
                    "cases": cases,
                }
                for g in {(g.key["model"], g.key["scheme"]): g for g in plan.groups}.values()
                for text, cases in g.left_out.items()
            ],
        },
        "formulations_not_run": plan.not_run,
    }


def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES}


def describe_limit_state(limit_state: LimitState) -> dict[str, Any]:
    keys = "name", "unit", "gain", "total", "symbol", "assumptions", "telltale"
    return {key: getattr(limit_state, key) for key in keys} | {"trends": list(limit_state.trends)}


def describe_data(evidence: Evidence) -> dict[str, Any]:
    database = evidence.database
    sums = [part["sha256"] for part in database.parts]
    return {
        "name": database.name,
        "sha256": " + ".join(sums),
        "rows": len(database.rows),
        "about": " ".join(part["about"] for part in database.parts if part["about"]),
        "parts": database.parts,
        "filters": evidence.filter_counts(),
    }


def describe_model(guide: Guide) -> dict[str, Any]:
    model = guide.model
    return {
        "title": model.title,
        "source": model.source,
        "verification": model.verification,
        "verified": model.verified,
        "validity": list(model.validity),
        "conditions": list(model.format.conditions),
        "observed": model.observed and model.observed.symbol,
        "published": model.format.published,
        "notes": list(model.notes),
        "parent_source": guide.parent.source,
        "parent_verification": guide.parent.verification,
        "parent_notes": list(guide.parent.notes),
        "factors": {
            name: {
                "meaning": factor.meaning,
                "confirmed": factor.confirmed,
                "added": factor.added,
                "set_by_study": name in guide.changed,
            }
            for name, factor in guide.factors.items()
        },
    }
