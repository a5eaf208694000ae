"""Cox's partial likelihood with Breslow's ties and strata, for the model without any gene."""

import numpy as np

_MOST_NEWTON_STEPS = 60


class RiskSets:
    """Samples in walking order: stratum by stratum, from the latest time to the earliest.

    The risk set at a time is then everything walked so far in the stratum. Every array here is
    in walking order, but for `order`, which gives the sample at each step.
    """

    def __init__(self, time: np.ndarray, event: np.ndarray, strata: np.ndarray) -> None:
        self.order = np.lexsort((-time, strata))
        time, strata, self.event = time[self.order], strata[self.order], event[self.order]
        restarts = np.append(True, np.diff(strata) != 0)
        self._strata = np.split(np.arange(len(time)), np.flatnonzero(restarts)[1:])
        new_time = restarts | np.append(True, np.diff(time) != 0)
        firsts = np.flatnonzero(new_time)
        #: The number of events at a time, placed at that time's last step.
        self.deaths = np.zeros(len(time))
        self.deaths[np.append(firsts[1:], len(time)) - 1] = np.add.reduceat(self.event, firsts)

    def running_sum(self, values: np.ndarray, backwards: bool = False) -> np.ndarray:
        """Sum along the walk, starting again in each stratum."""
        sums = np.empty_like(values)
        for stratum in self._strata:
            steps = stratum[::-1] if backwards else stratum
            sums[steps] = np.cumsum(values[steps], axis=0)
        return sums


class NullFit:
    """The likelihood's terms at given log risks.

    For a column x in walking order, the score is ``residuals @ x`` and the information is
    ``expected @ x**2 - mean_weights @ running_sum(risk * x)**2``.
    """

    def __init__(self, sets: RiskSets, log_risk: np.ndarray) -> None:
        self._sets = sets
        log_risk = np.maximum(log_risk - log_risk.max(), -300)
        self.risk = np.exp(log_risk)
        self.at_risk = sets.running_sum(self.risk)
        self.expected = self.risk * sets.running_sum(sets.deaths / self.at_risk, backwards=True)
        self.residuals = sets.event - self.expected
        self.mean_weights = sets.deaths / self.at_risk**2
        self.log_likelihood = sets.event @ log_risk - sets.deaths @ np.log(self.at_risk)

    def information_with(self, columns: np.ndarray) -> np.ndarray:
        """Return M such that ``M.T @ x`` is the information shared by `columns` and any x."""
        risk = self.risk[:, None]
        means = self.mean_weights[:, None] * self._sets.running_sum(risk * columns)
        return self.expected[:, None] * columns - risk * self._sets.running_sum(means, True)


def fit_null_model(sets: RiskSets, covariates: np.ndarray) -> NullFit:
    """Fit covariates, given in walking order, by Newton's method with step halving."""
    log_risk = np.zeros(len(covariates))
    fit = NullFit(sets, log_risk)
    for _ in range(_MOST_NEWTON_STEPS if covariates.size else 0):
        score = fit.residuals @ covariates
        information = fit.information_with(covariates).T @ covariates
        step = np.linalg.lstsq(information, score, rcond=1e-12)[0]
        change = covariates @ step
        while (
            better := NullFit(sets, log_risk + change)
        ).log_likelihood < fit.log_likelihood - 1e-9:
            change /= 2
        log_risk, fit = log_risk + change, better
        # A category without events has no finite coefficient, but the gain still dies away.
        if score @ step < 1e-11:
            break
    return fit
