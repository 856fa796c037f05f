"""Are the published safety factors for FRP-strengthened concrete supported by the tests?

The names in `__all__` are the public API. The submodules are not, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reliab.errors import DataWarning, InputError

if TYPE_CHECKING:
    from reliab.api.data import add_database, check_data, databases, read_columns
    from reliab.api.justifying import justify
    from reliab.api.listing import models, parent_codes, sheet
    from reliab.api.models_on_tests import assess, fit, predict
    from reliab.api.running import compare, findings, run
    from reliab.api.starting import init
    from reliab.api.tables import table
    from reliab.engine.calibration.calibrate import Calibration, calibrate
    from reliab.engine.problems.many import solve_cases
    from reliab.engine.problems.problem import Problem
    from reliab.engine.problems.solution import Solution, solve
    from reliab.tasks.assess.assess import Assessment
    from reliab.tasks.justify.result import Justification
    from reliab.tasks.run.comparison import Comparison
    from reliab.tasks.run.results import Results
    from reliab.uncertainty.summary import Fit

__all__ = [
    "Assessment",
    "Calibration",
    "Comparison",
    "DataWarning",
    "Fit",
    "InputError",
    "Justification",
    "Problem",
    "Results",
    "Solution",
    "add_database",
    "assess",
    "calibrate",
    "check_data",
    "compare",
    "databases",
    "findings",
    "fit",
    "init",
    "justify",
    "models",
    "parent_codes",
    "predict",
    "read_columns",
    "run",
    "sheet",
    "solve",
    "solve_cases",
    "table",
]
_MODULES = {
    "api.data": ("add_database", "check_data", "databases", "read_columns"),
    "api.justifying": ("justify",),
    "api.listing": ("models", "parent_codes", "sheet"),
    "api.models_on_tests": ("assess", "fit", "predict"),
    "api.running": ("compare", "findings", "run"),
    "api.starting": ("init",),
    "api.tables": ("table",),
    "tasks.assess.assess": ("Assessment",),
    "engine.calibration.calibrate": ("Calibration", "calibrate"),
    "tasks.justify.result": ("Justification",),
    "engine.problems.many": ("solve_cases",),
    "engine.problems.problem": ("Problem",),
    "engine.problems.solution": ("Solution", "solve"),
    "tasks.run.results": ("Results",),
    "tasks.run.comparison": ("Comparison",),
    "uncertainty.summary": ("Fit",),
}


def __getattr__(name: str) -> Any:
    """Load pandas and SciPy on first use, so that `reliab --help` answers at once."""
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"reliab.{module}"), name)
    raise AttributeError(f"module 'reliab' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
