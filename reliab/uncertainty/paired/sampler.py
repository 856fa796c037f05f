"""Draws the paired model's parameters in proportion to their probability, given the tests.

    a control:              V0 = θrc·B·ε
    a strengthened member:  V  = (θrc·B + θf·F)·ε′, with the θrc of its control
    ln θrc = its trends + u(programme) + an effect of the control
    ln θf  = its trends + v(programme) + an effect of the test

u and v are correlated. Given every ln θrc and ln θf, this is a linear mixed model, which has exact
(Gibbs) steps. The rest are Metropolis steps. Some move a parameter together with all that depends
on it, since a deviation near zero would otherwise hold everything else in place.
Arrays are (item, chain), and the chains run side by side.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from reliab.spec import Array

Numbers = NDArray[np.intp]
SCATTER = ("between_rc", "within_rc", "between_f", "within_f", "between_correlation", "error")
"""The deviations of u, a control's effect, v and a test's effect; the correlation of u and v; and
the deviation of ln ε. They follow the coefficients in a draw."""
LEVEL, SLOPE = 2.0, 1.0
"""The deviations of the normal priors of an intercept and of a slope."""
SMALL, LARGE = 0.1, 1.0
"""Between these, the prior of a θ's whole deviation is about flat in its logarithm."""
ERROR, ERROR_DOUBT, LEAST_ERROR = 0.05, 0.7, 0.02
"""The deviation of ln ε has a lognormal prior with this median and spread, and this lower limit."""
_LEAST = 1e-3


@dataclass(frozen=True)
class PairedTests:
    """The tests as numbers. A set is the members that share one θrc, with their controls if any."""

    total: Array
    bare: Array
    gain: Array
    """V, B and F of each strengthened test."""
    test_set: Numbers
    frp_terms: Array
    """As (test, term). The first `levels` are the schemes' intercepts."""
    levels: int
    set_programme: Numbers
    concrete_terms: Array
    """As (set, term), with the intercept first."""
    control_set: Numbers
    control: Array
    """ln(V0/B) of each control."""
    stated: tuple[float, float] | None = None
    """The mean and the deviation of ln θrc, where they are a prior's and are not fitted."""


def _cost_of(scatter: Array) -> Array:
    """−2·ln of the prior. It is flat in how a deviation splits between and within programmes."""
    whole = scatter[[0, 2]] ** 2 + scatter[[1, 3]] ** 2
    of_deviations = 2 * np.log(whole + SMALL**2) + whole / LARGE**2
    return of_deviations.sum(axis=0) - 2 * np.log1p(-(scatter[4] ** 2))


def _summing(group: Numbers, count: int) -> csr_array:
    size = len(group)
    return csr_array((np.ones(size), (group, np.arange(size))), shape=(count, size))


class _Half:
    """ln θrc of the sets, or ln θf of the tests, as a linear model with programme effects."""

    def __init__(self, terms: Array, programme: Numbers, kept: Array) -> None:
        self.terms, self.programme, self.kept = terms, programme, kept[programme]
        self.summing = _summing(programme, len(kept))
        size = np.bincount(programme, minlength=len(kept))[:, None]
        self.size, self.divisor = size * kept, np.maximum(size, 1)
        self.count = self.size.sum(axis=0)
        self.mean_terms = self.summing @ terms / self.divisor
        self.centred = terms - self.mean_terms[programme]
        self.products = np.einsum("ic,ia,ib->cab", self.kept, self.centred, self.centred)

    def means(self, values: Array) -> Array:
        return self.summing @ values / self.divisor

    def sums(self, residual: Array) -> tuple[Array, Array]:
        """Each programme's mean, and the sum of squares within the programmes."""
        mean = self.means(residual)
        return mean, (self.kept * (residual - mean[self.programme]) ** 2).sum(axis=0)


class Chains:
    """`kept` is 1 where a programme counts in a chain and 0 elsewhere, as (programme, chain)."""

    r: Array
    f: Array
    """ln θrc of each set, and ln θf of each test."""
    mean_r: Array
    mean_f: Array
    """The same from the trends and the programme's effect alone."""
    error: Array
    tuning: float = 0.0
    """How fast the lengths of the steps adapt. It is zero after the burn-in."""

    def __init__(self, pairs: PairedTests, kept: Array, generator: np.random.Generator) -> None:
        self.pairs, self.random, self.chains = pairs, generator, kept.shape[1]
        sets = len(pairs.set_programme)
        self.rc = _Half(pairs.concrete_terms, pairs.set_programme, kept)
        self.frp = _Half(pairs.frp_terms, pairs.set_programme[pairs.test_set], kept)
        self.by_set, of_controls = _summing(pairs.test_set, sets), _summing(pairs.control_set, sets)
        self.controls = of_controls.sum(axis=1)[:, None]
        self.control = (of_controls @ pairs.control)[:, None] / np.maximum(self.controls, 1)
        apart = (pairs.control - self.control[pairs.control_set, 0]) ** 2
        self.control_squares = (of_controls @ apart) @ self.rc.kept
        self.bare, self.gain = ((x / pairs.total)[:, None] for x in (pairs.bare, pairs.gain))

        self.split = pairs.concrete_terms.shape[1]
        spread = np.full(self.split + pairs.frp_terms.shape[1], SLOPE)
        spread[[0, *range(self.split, self.split + pairs.levels)]] = LEVEL
        self.prior_mean = np.zeros(len(spread))
        if pairs.stated:
            self.prior_mean[0], spread[0] = pairs.stated[0], 1e-4
        self.prior_precision = spread**-2.0
        self._start()

    def _start(self) -> None:
        """Each chain starts somewhere else, so that their agreement means something."""
        pairs, normal, uniform = self.pairs, self.random.standard_normal, self.random.uniform
        overall = np.median(-np.log(self.bare + self.gain))
        usual = np.median(pairs.control) if pairs.control.size else overall
        usual = pairs.stated[0] if pairs.stated else usual
        self.r = np.where(self.controls > 0, self.control, usual + 0.1 * normal(self.chains))
        left = 1 - np.exp(self.r[pairs.test_set]) * self.bare
        self.f = np.log(np.clip(left / self.gain, 0.1, 10))
        self.share = np.clip(left.mean(axis=1, keepdims=True), 0.05, 0.95)
        """About what the FRP carries of each test. It only sets the lengths of steps."""
        self.scatter = uniform(0.1, 0.5, (5, self.chains))
        self.scatter[4] = 0 if pairs.stated else uniform(-0.5, 0.5, self.chains)
        self._hold(self.scatter)
        self.error = np.array(uniform(0.03, 0.12, self.chains))
        self.steps = np.full(8, 0.1)
        weighted = self.share * pairs.frp_terms
        information = weighted.T @ weighted + ERROR**2 * np.eye(weighted.shape[1])
        self.frp_steps = np.linalg.cholesky(np.linalg.inv(information) / weighted.shape[1])
        self.misfit = self._misfit(self.r, self.f)
        self._draw_linear()

    def run(self, burn_in: int, count: int) -> Array:
        """As (draw, parameter, chain): the coefficients, and then those of `SCATTER`."""
        draws = []
        for step in range(burn_in + count):
            self.tuning = 2 / np.sqrt(step + 4) if step < burn_in else 0.0
            self._move_tests()
            self._move_sets()
            self._trade_terms()
            self._move_programmes()
            self._move_frp_trends()
            self._scale_within()
            self._move_error()
            self._move_scatter()
            self._draw_linear()
            if step >= burn_in:
                draws.append(np.vstack([self.coefficients, self.scatter, self.error]))
        return np.array(draws)

    # What the steps share.

    def _misfit(self, r: Array, f: Array) -> Array:
        """(ln ε)² of each strengthened test."""
        r, f = (
            np.minimum(r, 50),
            np.minimum(f, 50),
        )  # a wild trial is refused, and must not overflow
        return np.log(np.exp(r)[self.pairs.test_set] * self.bare + np.exp(f) * self.gain) ** 2

    def _of_controls(self, r: Array) -> Array:
        return self.controls * (r - self.control) ** 2

    def _accepts(self, worse: Array, tuned: int | None = None) -> NDArray[np.bool_]:
        """`worse` is the rise in −2·ln(probability)."""
        accepted = worse < 2 * self.random.standard_exponential(worse.shape)
        if tuned is not None and self.tuning:
            step = self.steps[tuned] * np.exp(self.tuning * (accepted.mean() - 0.4))
            self.steps[tuned] = min(step, 1.0)
        return accepted

    def _noise(self, precision: Array, length: float = 2.4) -> Array:
        return length * self.random.standard_normal(precision.shape) / np.sqrt(precision)

    def _take_sets(self, accepted: NDArray[np.bool_], r: Array, misfit: Array) -> None:
        self.r = np.where(accepted, r, self.r)
        self.misfit = np.where(accepted[self.pairs.test_set], misfit, self.misfit)

    def _whole_misfit(self, r: Array, misfit: Array) -> Array:
        tests, controls = self.frp.kept * misfit, self.rc.kept * self._of_controls(r)
        return tests.sum(axis=0) + controls.sum(axis=0)

    def _try_all(self, r: Array, f: Array, worse: Array, tuned: int | None) -> NDArray[np.bool_]:
        """A move of a whole chain. `worse` is what it costs apart from the misfit."""
        r, f = np.where(self.rc.kept, r, self.r), np.where(self.frp.kept, f, self.f)
        misfit = self._misfit(r, f)
        rise = self._whole_misfit(r, misfit) - self._whole_misfit(self.r, self.misfit)
        accepted = self._accepts(worse + rise / self.error**2, tuned)
        self.r, self.f = np.where(accepted, r, self.r), np.where(accepted, f, self.f)
        self.misfit = np.where(accepted, misfit, self.misfit)
        return accepted

    def _from_trend(self, f: Array) -> Array:
        """What other values of ln θf cost."""
        return ((f - self.mean_f) ** 2 - (self.f - self.mean_f) ** 2) / self.scatter[3] ** 2

    def _of_sets(self, r: Array) -> Array:
        """What other values of ln θrc cost, apart from the misfit of the strengthened tests."""
        effect = ((r - self.mean_r) ** 2 - (self.r - self.mean_r) ** 2) / self.scatter[1] ** 2
        return effect + (self._of_controls(r) - self._of_controls(self.r)) / self.error**2

    # The Metropolis steps.

    def _move_tests(self) -> None:
        f = self.f + self._noise((self.share / self.error) ** 2 + self.scatter[3] ** -2)
        misfit = self._misfit(self.r, f)
        accepted = self._accepts((misfit - self.misfit) / self.error**2 + self._from_trend(f))
        self.f, self.misfit = np.where(accepted, f, self.f), np.where(accepted, misfit, self.misfit)

    def _move_sets(self) -> None:
        seen = self.controls + self.by_set @ (1 - self.share) ** 2
        r = self.r + self._noise(seen / self.error**2 + self.scatter[1] ** -2)
        misfit = self._misfit(r, self.f)
        worse = self.by_set @ (misfit - self.misfit) / self.error**2 + self._of_sets(r)
        self._take_sets(self._accepts(worse), r, misfit)

    def _trade_terms(self) -> None:
        """More for the concrete and less for the FRP, or the reverse, with the same totals."""
        of_frp = self.by_set @ (1 / self.share - 1) ** 2 / self.scatter[3] ** 2
        r = self.r + self._noise(self.controls / self.error**2 + self.scatter[1] ** -2 + of_frp)
        moved = (np.exp(r) - np.exp(self.r))[self.pairs.test_set] * self.bare / self.gain
        f = np.log(np.maximum(np.exp(self.f) - moved, 1e-300))
        worse = self.by_set @ (self._from_trend(f) + 2 * (f - self.f)) + self._of_sets(r)
        accepted = self._accepts(worse)
        self.r = np.where(accepted, r, self.r)
        self.f = np.where(accepted[self.pairs.test_set], f, self.f)

    def _move_programmes(self) -> None:
        su, _, sv, _, rho = self.scatter
        rc, frp, sets = self.rc, self.frp, self.pairs.test_set
        on_u = rc.summing @ self.controls + frp.summing @ (1 - self.share) ** 2
        du = self._noise(on_u / self.error**2 + su**-2, 1.3)
        dv = self._noise(frp.summing @ self.share**2 / self.error**2 + sv**-2, 1.3)
        r, f = self.r + du[rc.programme], self.f + dv[frp.programme]

        def distance(u: Array, v: Array) -> Array:
            return ((u / su) ** 2 - 2 * rho * u * v / (su * sv) + (v / sv) ** 2) / (1 - rho**2)

        misfit = self._misfit(r, f)
        rise = frp.summing @ (misfit - self.misfit)
        rise += rc.summing @ (self._of_controls(r) - self._of_controls(self.r))
        prior = distance(self.u + du, self.v + dv) - distance(self.u, self.v)
        accepted = self._accepts(rise / self.error**2 + prior)
        self.mean_r = self.mean_r + np.where(accepted, du, 0)[rc.programme]
        self.mean_f = self.mean_f + np.where(accepted, dv, 0)[frp.programme]
        self.f = np.where(accepted[rc.programme][sets], f, self.f)
        self._take_sets(accepted[rc.programme], r, misfit)

    def _move_frp_trends(self) -> None:
        now, precision = self.coefficients[self.split :], self.prior_precision[self.split :, None]
        step = 2.4 * self.error * (self.frp_steps @ self.random.standard_normal(now.shape))
        shift, prior = self.frp.terms @ step, (precision * step * (2 * now + step)).sum(axis=0)
        accepted = self._try_all(self.r, self.f + shift, prior, None)
        now += np.where(accepted, step, 0)
        self.mean_f = self.mean_f + np.where(accepted, shift, 0)

    def _scale_within(self) -> None:
        """A deviation within the programmes, and with it each of its effects."""
        for row, tuned in ((3, 5),) if self.pairs.stated else ((3, 5), (1, 6)):
            now = self.scatter[row]
            trial = np.abs(now + self.steps[tuned] * self.random.standard_normal(self.chains))
            other = self.scatter.copy()
            other[row] = trial
            prior = np.where(trial < _LEAST, np.inf, _cost_of(other) - _cost_of(self.scatter))
            r, f = self.r, self.f
            if row == 1:
                r = self.mean_r + (r - self.mean_r) * (trial / now)
            else:
                f = self.mean_f + (f - self.mean_f) * (trial / now)
            self.scatter[row] = np.where(self._try_all(r, f, prior, tuned), trial, now)

    def _move_error(self) -> None:
        """By itself, and then with each θf that its test pins down."""
        count = self.frp.count + self.controls[:, 0] @ self.rc.kept

        def prior(error: Array) -> Array:
            return np.where(error < LEAST_ERROR, np.inf, (np.log(error / ERROR) / ERROR_DOUBT) ** 2)

        squares = self._whole_misfit(self.r, self.misfit) + self.control_squares
        trial: Array = np.sqrt(squares / self.random.chisquare(count))
        self.error = np.where(self._accepts(prior(trial) - prior(self.error)), trial, self.error)

        left = np.maximum(1 - np.exp(self.r)[self.pairs.test_set] * self.bare, 1e-3)
        exact, pinned = np.log(left / self.gain), 1 / (1 + (ERROR / (left * self.scatter[3])) ** 2)
        pinned = pinned * self.frp.kept
        step = self.steps[7] * self.random.standard_normal(self.chains)
        f, trial = exact + (self.f - exact) * np.exp(step * pinned), self.error * np.exp(step)
        misfit = self._misfit(self.r, f)
        worse = (self._whole_misfit(self.r, misfit) + self.control_squares) / trial**2
        worse += 2 * count * step - squares / self.error**2 + prior(trial) - prior(self.error)
        worse += (self.frp.kept * (self._from_trend(f) - 2 * step * pinned)).sum(axis=0)
        accepted = self._accepts(worse, 7)
        self.f, self.misfit = np.where(accepted, f, self.f), np.where(accepted, misfit, self.misfit)
        self.error = np.where(accepted, trial, self.error)

    # The linear model, with the programmes' effects integrated out.

    def _hold(self, scatter: Array) -> None:
        """A stated θrc keeps its deviation, however that is split."""
        if self.pairs.stated:
            whole = self.pairs.stated[1]
            scatter[0] = np.minimum(scatter[0], 0.999 * whole)
            scatter[1] = np.sqrt(whole**2 - scatter[0] ** 2)

    def _weights(self, scatter: Array) -> tuple[Array, Array, Array, Array]:
        """The inverse covariance of each programme's two means, and what its determinant adds."""
        su, sc, sv, st, rho = scatter
        a, b, both = self.rc.size / sc**2, self.frp.size / st**2, rho * su * sv
        first, second = 1 + a * su**2, 1 + b * sv**2
        determinant = first * second - a * b * both**2
        return (
            a * second / determinant,
            -a * b * both / determinant,
            b * first / determinant,
            determinant,
        )

    def _residuals(self) -> tuple[Array, Array]:
        b, g = np.split(self.coefficients, [self.split])
        return self.r - self.rc.terms @ b, self.f - self.frp.terms @ g

    def _move_scatter(self) -> None:
        of_rc, of_frp = self._residuals()
        (r, r_squares), (f, f_squares) = self.rc.sums(of_rc), self.frp.sums(of_frp)
        rr, rf, ff = r * r, 2 * r * f, f * f

        def cost(scatter: Array) -> Array:
            first, both, second, determinant = self._weights(scatter)
            between = (np.log(determinant) + first * rr + both * rf + second * ff).sum(axis=0)
            sc, st = scatter[1] ** 2, scatter[3] ** 2
            within = self.rc.count * np.log(sc) + r_squares / sc
            within += self.frp.count * np.log(st) + f_squares / st
            return between + within + _cost_of(scatter)

        now, stated = cost(self.scatter), self.pairs.stated
        for row in (0, 2, 3) if stated else range(5):
            value = self.scatter[row] + self.steps[row] * self.random.standard_normal(self.chains)
            most = 0.999 * stated[1] if stated and row == 0 else np.inf
            inside = np.abs(value) < 0.999 if row == 4 else (value > _LEAST) & (value < most)
            trial = self.scatter.copy()
            trial[row] = np.where(inside, value, trial[row])
            self._hold(trial)
            then = cost(trial)
            accepted = self._accepts(np.where(inside, then - now, np.inf), row)
            self.scatter, now = (
                np.where(accepted, trial, self.scatter),
                np.where(accepted, then, now),
            )

    def _draw_linear(self) -> None:
        """The coefficients, and then the programmes' effects, from their exact distribution."""
        rc, frp, split, (su, sc, sv, st, rho) = self.rc, self.frp, self.split, self.scatter
        first, both, second, _ = self._weights(self.scatter)
        x, z, r, f = rc.mean_terms, frp.mean_terms, rc.means(self.r), frp.means(self.f)

        def block(weight: Array, one: Array, other: Array) -> Array:
            return (weight.T[:, None, :] * one.T) @ other

        precision = np.empty((self.chains, *2 * self.prior_mean.shape))
        precision[:, :split, :split] = block(first, x, x) + rc.products / sc[:, None, None] ** 2
        precision[:, split:, split:] = block(second, z, z) + frp.products / st[:, None, None] ** 2
        precision[:, :split, split:] = block(both, x, z)
        precision[:, split:, :split] = precision[:, :split, split:].transpose(0, 2, 1)
        precision += np.diag(self.prior_precision)
        on_rc = x.T @ (first * r + both * f) + rc.centred.T @ (rc.kept * self.r) / sc**2
        on_frp = z.T @ (both * r + second * f) + frp.centred.T @ (frp.kept * self.f) / st**2
        pull = (np.vstack([on_rc, on_frp]).T + self.prior_precision * self.prior_mean)[:, :, None]
        noise = np.linalg.cholesky(precision) @ self.random.standard_normal(pull.shape)
        self.coefficients = np.linalg.solve(precision, pull + noise)[:, :, 0].T

        b, g = np.split(self.coefficients, [split])
        r, f = r - x @ b, f - z @ g
        a, c, apart = rc.size / sc**2, frp.size / st**2, 1 - rho**2
        on_u, on_v, on_both = a + su**-2 / apart, c + sv**-2 / apart, -rho / (su * sv * apart)
        alone = on_u - on_both**2 / on_v
        self.u = (a * r - on_both * c * f / on_v) / alone + self._noise(alone, 1.0)
        self.v = (c * f - on_both * self.u) / on_v + self._noise(on_v, 1.0)
        self.mean_r = rc.terms @ b + self.u[rc.programme]
        self.mean_f = frp.terms @ g + self.v[frp.programme]


def agreement(draws: Array) -> tuple[float, float]:
    """The largest split R-hat of any parameter, and the least number of independent draws.

    R-hat is 1 where the halves of all the chains agree. `draws` are (draw, parameter, chain).
    """
    half = len(draws) // 2
    halves = np.concatenate([draws[:half], draws[half : 2 * half]], axis=2)
    halves = halves[:, halves.std(axis=(0, 2)) > 1e-3]
    within, between = halves.var(axis=0, ddof=1).mean(axis=1), halves.mean(axis=0).var(1, ddof=1)
    whole = within * (half - 1) / half + between
    return float(np.sqrt(whole / within).max()), float((halves.shape[2] * whole / between).min())
