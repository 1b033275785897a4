"""GT and GA: how well a curve explains tags and aged fish, on the scale of ELEFAN's ESP/ASP.

With d the observed less the predicted increments, and Ve the variance of the observed ones,

    G = 1 - Vd / Ve

which is at most 1 and has no lower limit (Morgan 1987; Isaac 1990). The joint score is the weighted
mean of ESP/ASP and whichever of GT and GA exist. Neither depends on the anchor.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.fish import Ages, Tags, beside, checked_fish
from lfjax._core.table import LengthFrequency
from lfjax._jax.padding import bucket, pad
from lfjax.elefan._age_pairs import from_ages

_ROWS_A_STEP = 4


class Term(NamedTuple):
    """One set of increments, padded. An increment's growth time is `dt + C (sin cos 2πWP - cos sin 2πWP)`."""

    length1: Any
    dl: Any
    dt: Any
    sin: Any
    cos: Any
    scale: Any  # 1 / sqrt(sum of squares of dl about its mean); 0 in the padding
    centring: Any  # 1 / n where Vd is a variance, and 0 where it is a mean square
    weight: Any


class Prepared(NamedTuple):
    """The terms that join ESP/ASP, by name ("gt", "ga"). All the weights add up to 1."""

    weight: Any
    terms: dict[str, Term]


def prepare(
    data: LengthFrequency | None = None,
    tags: Any = None,
    ages: Any = None,
    weights: Mapping[str, float] | None = None,
    spread: str = "mean_square",
    pairs: str = "means",
    pair_seed: int = 0,
    age_width: float | None = None,
) -> Prepared | None:
    """Check the tags and ages, on the host. Without either there is nothing to join, and this is None.

    Args:
        data: the table, whose unit the lengths are brought to and checked against.
        weights: relative weights, by the names "lengths", "tags" and "ages"; 1 where not given.
        spread: Vd is the "mean_square" of d, or Isaac's "variance", which is blind to a constant bias.
        pairs: how aged fish become increments: from the "means" of neighbouring ages, or at "random".
        pair_seed: fixes the random pairs.
        age_width: the width of an age group in years; by default it is chosen from the ages.
    """
    centred = checks.choice("spread", spread, ["mean_square", "variance"]) == "variance"
    sets = {}
    if tags is not None:
        sets["tags"] = checked_fish(Tags, tags) if data is None else beside(data, Tags, tags)
    if ages is not None:
        aged = checked_fish(Ages, ages) if data is None else beside(data, Ages, ages)
        sets["ages"] = from_ages(aged, pairs, pair_seed, age_width)
    share = _shares(weights, ["lengths", *sets])
    terms = {f"g{name[0]}": _term(name, rows, centred, share[name]) for name, rows in sets.items()}
    return Prepared(np.asarray(share["lengths"]), terms) if terms else None


def terms(prepared: Prepared | None, linf: Any, k: Any, c: Any = 0.0, wp: Any = 0.0) -> dict[str, Any]:
    """Each of "gt" and "ga" that exists. Pure JAX; the parameters broadcast against one another."""
    sets = {} if prepared is None else prepared.terms
    return {name: _goodness(term, linf, k, c, wp) for name, term in sets.items()}


def combine(prepared: Prepared | None, elefan_score: Any, linf: Any, k: Any, c: Any, wp: Any) -> Any:
    """The joint score, given ESP/ASP. Pure JAX; the arguments broadcast against one another."""
    if prepared is None:
        return elefan_score
    values = terms(prepared, linf, k, c, wp)
    joint = prepared.weight * elefan_score + sum(
        t.weight * values[name] for name, t in prepared.terms.items()
    )
    return jnp.asarray(joint, jnp.result_type(elefan_score, float))


def _goodness(term: Term, linf: Any, k: Any, c: Any, wp: Any) -> jax.Array:
    """1 - Vd/Ve, summed a few increments at a time so that memory does not grow with their number."""
    dtype = jnp.result_type(linf, k, c, wp, float)
    along, across = c * jnp.cos(2 * np.pi * wp), c * jnp.sin(2 * np.pi * wp)

    def add(sums: tuple[Any, Any], row: Any) -> tuple[tuple[Any, Any], None]:
        length1, dl, dt, sin, cos, scale = row
        d = scale * (dl + (linf - length1) * jnp.expm1(-k * (dt + sin * along - cos * across)))
        return (sums[0] + d, sums[1] + d * d), None

    zero = jnp.zeros(jnp.broadcast_shapes(*map(jnp.shape, (linf, k, c, wp))), dtype)
    rows = [jnp.asarray(column, dtype) for column in term[:6]]
    (total, squares), _ = jax.lax.scan(add, (zero, zero), rows, unroll=_ROWS_A_STEP)
    return 1 - squares + jnp.asarray(term.centring, dtype) * total**2


def _term(name: str, rows: Tags, centred: bool, weight: float) -> Term:
    if len(rows) < 3:
        more = "Add tags" if name == "tags" else "Add fish of other ages, or lower age_width"
        raise InputError(f"The {name} give {len(rows)} increments; expected at least 3. {more}.")
    if np.ptp(rows.dl) <= 1e-12 * rows.length2.max():
        raise InputError(
            f"Every increment from the {name} is {rows.dl[0]:g}; expected them to differ, since the score "
            "is the share of their variance that a curve explains."
        )
    # Without dates the season is unknown, and growth time is taken at its average, dt.
    turn = (np.exp(2j * np.pi * (rows.time1 % 1)) - np.exp(2j * np.pi * (rows.time2 % 1))) * rows.dated
    scale = np.full(len(rows), 1 / (rows.dl.std() * np.sqrt(len(rows))))
    columns = (rows.length1, rows.dl, rows.dt, turn.imag / (2 * np.pi), turn.real / (2 * np.pi), scale)
    padded = [pad(column, 8 if len(rows) <= 8 else bucket(len(rows), 32)) for column in columns]
    return Term._make([*padded, np.asarray(centred / len(rows)), np.asarray(weight)])


def _shares(weights: Mapping[str, float] | None, names: list[str]) -> dict[str, float]:
    given = {} if weights is None else weights
    if not isinstance(given, Mapping) or not set(given) <= set(names):
        raise InputError(
            f"weights is {weights!r}; expected a dict with a number for some of the data given: "
            f"{', '.join(names)}."
        )
    full = {name: checks.number(f"weights[{name!r}]", given.get(name, 1), 0) for name in names}
    if not any(full.values()):
        raise InputError("Every weight is 0; expected at least one above 0.")
    return {name: weight / sum(full.values()) for name, weight in full.items()}
