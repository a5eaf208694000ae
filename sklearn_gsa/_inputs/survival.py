"""The survival outcome: follow-up times and event codes."""

import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._support.messages import examples, quote, warn
from .labels import refuse_missing
from .lazy import column_names
from .samples import remember_samples

_ANSWERS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
_EVENT_CODES = _ANSWERS | {"dead": True, "deceased": True, "alive": False, "living": False}
_NO_EVENT_HEADING = re.compile(
    r"(?<!un)censor|(\b|_)(cens|cnsr)$|alive|living|survived", re.IGNORECASE
)
# As in "Status (0=alive, 1=dead)".
_EXPLAINED_HEADING = re.compile(r"dead|death|deceased|\b1\s*[=:]\s*event", re.IGNORECASE)


def make_survival(time: ArrayLike, event: ArrayLike) -> np.ndarray:
    """Make a survival outcome, in the form that scikit-survival uses too.

    Parameters
    ----------
    time : array-like of shape (n_samples,)
        Time to the event or to the last follow-up.
    event : array-like of shape (n_samples,)
        Whether the event was seen: 0/1, true/false, yes/no, dead/alive, or cBioPortal's codes
        such as ``1:DECEASED``. R's 1/2 is read, with a warning, as 2 for the event.

    Returns
    -------
    ndarray of shape (n_samples,)
        A structured array with the fields ``event`` (bool) and ``time`` (float). It pairs with
        ``X`` by position. If `time` is a Series, the estimators refuse the array when that index
        has the samples of ``X`` in another order; a slice or copy of it is not checked.

    Examples
    --------
    >>> from sklearn_gsa import make_survival
    >>> y = make_survival([14.0, 60.5], ["dead", "alive"])
    >>> y["event"], y["time"]
    (array([ True, False]), array([14. , 60.5]))
    """
    if np.ndim(time) != 1 or np.shape(time) != np.shape(event):
        raise ValueError(
            "time and event must each hold one value a sample, but their shapes are "
            f"{np.shape(time)} and {np.shape(event)}."
        )
    named = isinstance(time, pd.Series) and isinstance(event, pd.Series)
    if named and not time.index.equals(event.index):  # type: ignore[union-attr]
        raise ValueError("time and event have different indexes. Pass event.loc[time.index].")
    outcome = np.empty(np.shape(time), dtype=[("event", bool), ("time", float)])
    outcome["time"] = _times(pd.Series(time))
    outcome["event"] = parse_events(pd.Series(event))
    warn_if_censoring(
        pd.Series(event), "If so, pass its opposite. To confirm it, pass event.to_numpy()."
    )
    if isinstance(time, pd.Series):
        remember_samples(outcome, time.index)
    return outcome


def is_survival(y: Any) -> bool:
    """Tell whether `y` has the form of a survival outcome."""
    if getattr(getattr(y, "dtype", None), "names", None):
        return True
    names = column_names(y)
    return names is not None and {"time", "event"} <= set(names)


def as_survival(y: Any) -> np.ndarray:
    """Check any accepted form of a survival outcome, and return `make_survival`'s."""
    if not is_survival(y):
        raise ValueError(
            "y is not a survival outcome. Pass make_survival(time, event), or a DataFrame with "
            "the columns 'time' and 'event'."
        )
    fields = getattr(getattr(y, "dtype", None), "names", None)
    if fields is None or {"time", "event"} <= set(fields):
        return make_survival(y["time"], y["event"])
    if len(fields) != 2 or y.dtype[0].kind != "b":
        raise ValueError(
            f"y has the fields {examples(fields)}, but a survival outcome has a boolean event "
            "and then a time. Pass make_survival(time, event)."
        )
    return make_survival(y[fields[1]], y[fields[0]])


def parse_events(event: pd.Series) -> np.ndarray:
    """Turn event codes into booleans."""
    refuse_missing(event, "The survival event")
    if event.dtype == bool:
        return event.to_numpy()
    codes = _codes(event)
    if set(codes) in ({"1", "2"}, {"2"}):
        warn(
            f"Events are coded 1/2. As in R, 2 is read as the event ({(codes == '2').sum()} of "
            f"{len(codes)} samples) and 1 as censored. Recode to 0/1 if that is wrong."
        )
        return (codes == "2").to_numpy()
    # cBioPortal puts the answer first: 1:Recurred/Progressed.
    codes = codes.str.replace(r"^([01]):\D.*", r"\1", regex=True)
    if (unknown := ~codes.isin(_EVENT_CODES)).any():
        raise ValueError(
            f"Unknown event codes: {examples(event[unknown].unique())}. Use 1 for an event and "
            "0 for censored (or true/false, yes/no, dead/alive), and check that time and event "
            "are not swapped."
        )
    return codes.map(_EVENT_CODES).to_numpy(dtype=bool)


def warn_if_censoring(event: pd.Series, remedy: str) -> None:
    """Warn if a column of yes and no is named after the absence of the event."""
    heading = str(event.name)
    is_suspect = _NO_EVENT_HEADING.search(heading) and not _EXPLAINED_HEADING.search(heading)
    if is_suspect and _codes(event).isin(_ANSWERS).all():
        warn(
            f"The column {quote(heading)} is taken for the event, so yes or 1 means that the event "
            f"was seen. Its name suggests that yes means no event. {remedy}"
        )


def _codes(event: pd.Series) -> pd.Series:
    return event.astype(str).str.casefold().str.replace(r"\s+|\.0+\s*$", "", regex=True)


def _times(time: pd.Series) -> np.ndarray:
    refuse_missing(time, "The survival time")
    if time.dtype.kind in "bM":
        raise ValueError(
            f"time must be the length of follow-up, not {time.dtype} values. Check that time and "
            "event are not swapped, and subtract the start from a date."
        )
    if time.dtype.kind == "m":
        time = time / pd.Timedelta(days=1)
    values = pd.to_numeric(time, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    if (bad := ~(np.isfinite(values) & (values >= 0))).any():
        raise ValueError(
            f"time must be a finite number, 0 or more, but holds {examples(time[bad])} for the "
            f"samples {examples(time.index[bad])}. Correct or remove them."
        )
    return values
