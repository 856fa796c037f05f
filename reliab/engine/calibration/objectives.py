"""What a calibration makes as small as it can, as a function of each case's β less the target."""

import numpy as np

from reliab.spec import Array

LEAST_SQUARES, PENALTY, MINIMUM, DESIGN_VALUE = OBJECTIVES = (
    "least_squares",
    "penalty",
    "minimum",
    "design_value",
)
STEEPNESS = 4.35
"""Of the penalty: about the slope of −ln pf against β at the usual targets, so that a shortfall
costs as the risk of failure grows, and an excess as the material does."""
WORDS = {
    LEAST_SQUARES: "brings the members closest to the target, by least squares",
    PENALTY: "brings the members close to the target, weighing a shortfall more than an excess",
    MINIMUM: "brings the member with the lowest β to the target",
    DESIGN_VALUE: "is the mean over the members of its value at their design points",
}


def loss(objective: str, gap: Array) -> Array:
    """`minimum` is least squares among the factors that leave no case below the target."""
    if objective != PENALTY:
        return gap**2
    scaled = np.maximum(STEEPNESS * gap, -80)
    return 2 * (scaled + np.expm1(-scaled)) / STEEPNESS**2


def mean_losses(objective: str, beta: Array, weight: Array, targets: Array) -> Array:
    """The mean `loss` as (target, trial), from β as (trial, case) and weights that sum to 1."""
    mean, target = beta @ weight, targets[:, None]
    if objective != PENALTY:
        return beta**2 @ weight - 2 * target * mean + target**2
    risk = np.exp(np.minimum(-STEEPNESS * beta, 80)) @ weight * np.exp(STEEPNESS * target)
    return 2 * (STEEPNESS * (mean - target) + risk - 1) / STEEPNESS**2


MEAN = "mean"
"""The mean β meets the target exactly. It is no study's choice: it gives the recommended factor."""
