"""The benchmark's problems in OpenTURNS and in Pystra, each set up to be as fast as it can."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import openturns as ot
import pystra

from reliab.spec import Array


@dataclass(frozen=True)
class Peer:
    formula: str
    variables: dict[str, tuple[str, float, float]]
    """Each one's family, mean and deviation."""
    case: dict[str, float]

    @classmethod
    def read(cls, path: Path) -> "Peer":
        keys = tomllib.loads(path.read_text("utf-8"))
        entries = keys["variables"].items()
        variables = {
            name: (x["distribution"].title(), x["mean"], x.get("std") or x["mean"] * x["cov"])
            for name, x in entries
            if isinstance(x, dict)
        }
        case = {name: float(x) for name, x in entries if name not in variables}
        return cls(keys["limit_state"].replace("**", "^"), variables, case)

    def _openturns(self) -> tuple[Any, Any]:
        ot.Log.Show(ot.Log.NONE)
        families = {
            "Normal": ot.Normal,
            "Lognormal": lambda mean, std: ot.LogNormalMuSigma(mean, std, 0.0).getDistribution(),
            "Gumbel": lambda mean, std: ot.GumbelMuSigma(mean, std).getDistribution(),
        }
        joint = ot.JointDistribution([families[kind](*x) for kind, *x in self.variables.values()])
        names, n = [*self.variables, *self.case], len(self.variables)
        symbolic = ot.SymbolicFunction(names, [self.formula])
        fixed = list(range(n, len(names)))
        if "min(" not in self.formula:
            symbolic.gradient([1.0] * len(names))  # differentiated once, and not for each case
        else:  # OpenTURNS cannot differentiate that
            sizes = [*joint.getStandardDeviation(), *self.case.values()]
            steps, evaluation = 1e-6 * np.array(sizes), symbolic.getEvaluation()
            symbolic.setGradient(ot.NonCenteredFiniteDifferenceGradient(steps, evaluation))
        return joint, ot.ParametricFunction(symbolic, fixed, list(self.case.values()))

    def openturns_form(self, cases: Array) -> Array:
        (joint, function), beta = self._openturns(), []
        vector, solver = ot.RandomVector(joint), ot.AbdoRackwitz()
        solver.setStartingPoint(joint.getMean())
        for case in cases:
            function.setParameter(case)
            event = ot.ThresholdEvent(ot.CompositeRandomVector(function, vector), ot.Less(), 0.0)
            analysis = ot.FORM(solver, event)
            analysis.run()
            beta.append(analysis.getResult().getHasoferReliabilityIndex())
        return np.array(beta)

    def openturns_search(self, cases: Array) -> Array:
        """Bypasses the FORM class, which spends most of its time outside the search."""
        (joint, function), beta = self._openturns(), []
        transformation = joint.getInverseIsoProbabilisticTransformation()
        for case in cases:
            function.setParameter(case)
            solver = ot.AbdoRackwitz(
                ot.NearestPointProblem(ot.ComposedFunction(function, transformation), 0.0)
            )
            solver.setStartingPoint([0.0] * len(self.variables))
            solver.run()
            beta.append(solver.getResult().getOptimalPoint().norm())
        return np.array(beta)

    def openturns_sample(self, count: int) -> float:
        """Whole samples, with the constants written into the formula."""
        joint, text = self._openturns()[0], self.formula
        for name, value in self.case.items():
            text = text.replace(name, str(value))
        function = ot.SymbolicFunction(list(self.variables), [text])
        blocks = (np.asarray(function(joint.getSample(10_000))) for _ in range(count // 10_000))
        return sum(int((block < 0).sum()) for block in blocks) / count

    def _pystra(self, z: float, aQ: float, aG: float) -> dict[str, Any]:
        """Of member.toml."""

        def g(
            theta_R: Array, R: Array, theta_E: Array, G: Array, P: Array, Q: Array, theta_Q: Array
        ) -> Array:
            permanent = aG * G + (1 - aG) * P
            return z * theta_R * R - theta_E * ((1 - aQ) * permanent + aQ * theta_Q * Q)

        model, options = pystra.StochasticModel(), pystra.AnalysisOptions()
        for name, (kind, mean, std) in self.variables.items():
            model.addVariable(getattr(pystra, kind)(name, mean, std))
        options.setPrintOutput(False)
        return {
            "stochastic_model": model,
            "limit_state": pystra.LimitState(g),
            "analysis_options": options,
        }

    def pystra_form(self, cases: Array) -> Array:
        analyses = [pystra.Form(**self._pystra(*case)) for case in cases]
        for analysis in analyses:
            analysis.run()
        return np.ravel([analysis.getBeta() for analysis in analyses])

    def pystra_sample(self, count: int) -> None:
        given = self._pystra(**self.case)
        given["analysis_options"].setSamples(count)
        pystra.CrudeMonteCarlo(**given).run()
