"""PROJMAT as a `Method`."""

from lfjax._search.method import Method
from lfjax.projmat import _profiles, _score, _sweep
from lfjax.projmat._scanner import HostScanner

METHOD = Method(
    "projmat",
    _score.prepare,
    _score.score,
    _sweep.sweep,
    smooth=True,
    pad=_score.pad,
    anchor=_score.anchor,
    cells=_profiles.cells,
    flat_block=64,
    scanner=HostScanner,
    label="PROJMAT",
    score_name="PROJMAT score, −SSQ",
    citation="Basson, M., A.A. Rosenberg and J.R. Beddington. 1988. The accuracy and reliability of two new "
    "methods for estimating growth parameters from length-frequency data. J. Cons. CIEM 44: 277-285.",
)
