"""Stock status by year, on the same assumptions as an assessment."""

import math

from lfjax._numerics.types import GrowthLike
from lfjax._workflows.assessment.results import Assessment
from lfjax.status import Indicators, StockStatus, indicators, lbspr
from lfjax.status._inputs import LifeHistoryOptions


def status_like(assessment: Assessment, growth: GrowthLike, seed: int = 0) -> tuple[StockStatus, Indicators]:
    """LBSPR and the indicators, with an assessment's M, maturity, target and level.

    `growth` is what the assessment was given, so that its draws are used again.
    """
    model, life = assessment.yields, LifeHistoryOptions()
    if model is not None:
        life["m_error"] = assessment.m_error
        if assessment.m_follows_growth:
            life["m_over_k"] = assessment.m / assessment.k
        else:
            life["m"] = assessment.m
        life["fecundity_exponent"] = model.b
    if assessment.maturity is not None:
        lm50, lm75 = assessment.maturity
        life["lm50"] = lm50
        life["lm95"] = lm50 + (lm75 - lm50) * math.log(19) / math.log(3) if lm75 > lm50 else None
    status = lbspr(
        assessment.data,
        growth,
        target_spr=model.target_spr if model else 0.4,
        draws=min(len(assessment.draws.get("z", ())), 10_000),
        level=assessment.level,
        seed=seed,
        **life,
    )
    return status, indicators(assessment.data, growth, **life)
