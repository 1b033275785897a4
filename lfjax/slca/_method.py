"""SLCA as a `Method`."""

from lfjax._search.method import Method
from lfjax.slca import _score

METHOD = Method(
    "slca",
    _score.prepare,
    _score.score,
    _score.sweep,
    smooth=True,
    pad=_score.pad,
    block=64,
    label="SLCA",
    score_name="SLCA score, S",
    citation="Shepherd, J.G. 1987. A weakly parametric method for estimating growth parameters from length "
    "composition data. In Pauly and Morgan (eds), Length-based methods in fisheries research. ICLARM Conf. "
    "Proc. 13: 113-119.",
)
