"""The estimate as a `Method`, so that `fit`, `batch` and the figures can take it by name."""

import inspect
from typing import Any, NoReturn

from lfjax._core.errors import InputError
from lfjax._core.progress import Progress
from lfjax._core.table import LengthFrequency
from lfjax._search.method import Method
from lfjax._workflows.estimate.result import Estimate
from lfjax._workflows.estimate.run import estimate

_OPTIONS = list(inspect.signature(estimate).parameters)[1:]


def _fit(
    data: LengthFrequency, *, seasonal: bool = False, progress: Progress | None = None, **options: Any
) -> Estimate:
    """`lfjax.fit` passes seasonal=False unless it is asked for, and the estimate then decides for itself."""
    for name in options.keys() - _OPTIONS:
        raise InputError(f"The estimate has no option {name!r}. Its options are: {', '.join(_OPTIONS)}.")
    answer = estimate(data, seasonal=seasonal or None, **options)
    if progress is not None:
        progress(1, 1)
    return answer


def _no_score(*_: Any, **__: Any) -> NoReturn:
    raise InputError(
        "The estimate has no score to sweep on a grid of your own. Use lfjax.estimate(data).surface, or "
        "choose another method."
    )


METHOD = Method(
    "estimate",
    _no_score,
    _no_score,
    fit=_fit,
    label="Estimate",
    score_name="Log posterior",
    options=_OPTIONS,
    log_likelihood=True,
)
