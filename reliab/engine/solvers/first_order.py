"""FORM's answer for each case, from all its design points, for a limit state or a system."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reliab.engine.solvers import multinormal
from reliab.engine.solvers.batch import Batch, System
from reliab.engine.solvers.design_points import MOST_POINTS, Planes, Survey, side_of, survey
from reliab.engine.solvers.form import Search
from reliab.engine.solvers.joint import joint_point
from reliab.engine.solvers.normal import index_of, tail
from reliab.engine.solvers.planes import dot
from reliab.spec import Array

UNDEFINED_AT_MEDIANS = "g is undefined at the medians"
NO_POINT = "FORM found no design point"
CROWDED = f"there are {MOST_POINTS} or more design points, too many for FORM"
UNDEFINED_NEARER = "g is undefined at points nearer than the design point, which FORM leaves out"
_STRAY = "the limit state is crossed nearer than at any design point; g may jump there"
_NO_JOINT_POINT = "FORM found no point at which all the modes meet"


@dataclass(frozen=True)
class FirstOrder:
    side: Array
    points: Planes
    """The design points, the nearest first."""
    mode: NDArray[np.intp]
    """For each, the mode of a system that it belongs to; -1 where several meet."""
    anchors: Planes
    pf: Array
    beta: Array
    """Of a single limit state, the distance to the nearest design point. Of a system, −Φ⁻¹(pf)."""
    doubt: NDArray[np.object_]
    """Why there is no pf, or what the pf leaves out; else an empty string."""
    modes: int
    """How many the system has; 1 for a single limit state."""
    rare: Array
    """The probability of crossing the limit state: pf, or 1 − pf where the medians fail."""

    @cached_property
    def count(self) -> NDArray[np.intp]:
        return self.points.count

    @cached_property
    def generalised(self) -> Array:
        """−Φ⁻¹(pf)."""
        return self.side * distance_of(self.rare, self.points.distance[0])


def first_order(batch: Batch, search: Search) -> FirstOrder:
    modes = batch.modes()
    surveys = tuple(survey(mode, search) for mode in modes)
    side = side_of(batch)
    doubt = np.full(batch.size, "", dtype=object)
    for one, found in zip(modes, surveys, strict=True):
        doubt = np.where(doubt == "", _doubts(one, found), doubt)

    # Only the modes that the medians leave on the system's side can take it across.
    open_to = [np.where(found.side == side, np.inf, -1) for found in surveys]
    kept = [found.points.within(reach) for found, reach in zip(surveys, open_to, strict=True)]
    points, anchors = _stacked(kept), _stacked([found.anchors for found in surveys])
    mode_of = np.repeat(np.arange(len(kept)), [len(planes.distance) for planes in kept])
    order = np.argsort(points.distance.round(4), axis=0, kind="stable")
    points = points.within(np.inf)
    mode = mode_of[order[: len(points.distance)]]
    rare = multinormal.union(points.distance, points.direction)

    if len(modes) > 1:
        assert isinstance(batch.g, System)
        joint = np.flatnonzero((side < 0) if batch.g.series else (side > 0))
        if joint.size:
            rare[joint], point = _where_all_meet(modes, surveys, side, joint)
            distance = np.sqrt(dot(point, point))
            points.distance[:, joint], points.direction[:, :, joint], mode[:, joint] = np.inf, 0, -1
            points.distance[0, joint] = np.where(np.isnan(distance), np.inf, distance)
            points.direction[0][:, joint] = np.nan_to_num(point / np.maximum(distance, 1e-300))
            doubt[joint[np.isnan(distance)]] = _NO_JOINT_POINT
            several = np.max([found.points.count[joint] for found in surveys], axis=0) > 1
            doubt[joint[several]] = "a mode has several design points, so the modes may meet twice"

    doubt[(points.count == 0) & (doubt == "")] = NO_POINT
    doubt[np.isnan(side)] = UNDEFINED_AT_MEDIANS
    rare[(doubt != "") & (doubt != UNDEFINED_NEARER)] = np.nan
    distance = np.where(np.isnan(rare), np.nan, points.distance[0])
    if len(modes) > 1:
        distance = distance_of(rare, distance)
    pf = np.where(side < 0, 1 - rare, rare)
    return FirstOrder(side, points, mode, anchors, pf, side * distance, doubt, len(modes), rare)


def distance_of(rare: Array, nearest: Array) -> Array:
    """−Φ⁻¹ of a probability. Where that underflows, the nearest point is all that counts."""
    with np.errstate(divide="ignore"):
        return np.where(rare == 0, nearest, index_of(np.log(rare)))


def _doubts(batch: Batch, found: Survey) -> NDArray[np.object_]:
    """A mode that nothing crosses is no doubt: it cannot fail."""
    doubt = np.full(batch.size, "", dtype=object)
    nearest = found.points.distance[0]
    for distance, direction in zip(found.anchors.distance, found.anchors.direction, strict=True):
        cases = np.flatnonzero(distance < nearest - 0.02)
        undefined = np.isnan(batch.take(cases).value(distance[cases] * direction[:, cases]))
        doubt[cases[undefined & (doubt[cases] == "")]] = UNDEFINED_NEARER
        doubt[cases[~undefined]] = _STRAY
    doubt[np.isinf(nearest) & (doubt != "")] = NO_POINT
    doubt[found.points.count >= MOST_POINTS] = CROWDED
    return doubt


def _stacked(planes: list[Planes]) -> Planes:
    return Planes(*(np.concatenate([vars(p)[name] for p in planes]) for name in vars(planes[0])))


def _where_all_meet(
    modes: list[Batch], surveys: tuple[Survey, ...], side: Array, cases: NDArray[np.intp]
) -> tuple[Array, Array]:
    """The probability of crossing every mode, and the nearest point that does."""
    point, beta, alpha = joint_point([mode.take(cases) for mode in modes], side[cases])
    distance, direction = side[cases] * beta, side[cases] * alpha
    # A mode that is not met at the point is better described by its own design point.
    for k, found in enumerate(surveys):
        own = found.side[cases] * side[cases]
        slack = (dot(direction[k], point) > distance[k] + 1e-3) & (found.points.count[cases] > 0)
        distance[k] = np.where(slack, own * found.points.distance[0, cases], distance[k])
        direction[k] = np.where(slack, own * found.points.direction[0][:, cases], direction[k])
    rare, met = np.full(cases.size, np.nan), np.isfinite(point).all(axis=0)
    rare[met] = multinormal.intersection(distance[:, met], direction[:, :, met])
    return np.minimum(rare, tail(np.sqrt(dot(point, point)))), point
