"""SLCA as a `Method`."""

from lfjax._core.table import LengthFrequency
from lfjax._core.table_checks import without_open_top
from lfjax._search.method import Method
from lfjax.slca import _score
from lfjax.slca._scanner import HostScanner


def _warnings(data: LengthFrequency, _: object) -> tuple[str, ...]:
    return without_open_top(data, "SLCA")[1]


METHOD = Method(
    "slca",
    _score.prepare,
    _score.score,
    _score.sweep,
    smooth=True,
    pad=_score.pad,
    block=64,
    warnings=_warnings,
    flat_block=256,
    scanner=HostScanner,
    label="SLCA",
    score_name="SLCA score, S",
    citation="Shepherd, J.G. 1987. A weakly parametric method for estimating growth parameters from length "
    "composition data. In Pauly and Morgan (eds), Length-based methods in fisheries research. ICLARM Conf. "
    "Proc. 13: 113-119.",
)
