"""What a report's reader should cite: the program, and the paper behind each method that was used."""

from lfjax._core.version import __version__
from lfjax._report.findings import Findings

_BOOK = "In Pauly and Morgan (eds), Length-based methods in fisheries research. ICLARM Conf. Proc. 13"
_PAPERS = {
    "likelihood": "Growth that differs between fish: Isaac, V.J. 1990. The accuracy of some length-based "
    "methods for fish population studies. ICLARM Tech. Rep. 27. The likelihood itself is lfjax's.",
    "elefan": "ELEFAN: Pauly, D. and N. David. 1981. ELEFAN I, a BASIC program for the objective extraction "
    "of growth parameters from length-frequency data. Meeresforschung 28: 205-211.",
    "slca": "SLCA: Shepherd, J.G. 1987. A weakly parametric method for estimating growth parameters from "
    f"length composition data. {_BOOK}: 113-119.",
    "projmat": "PROJMAT: Basson, M., A.A. Rosenberg and J.R. Beddington. 1988. The accuracy and reliability "
    "of two new methods for estimating growth parameters from length-frequency data. J. Cons. CIEM 44: "
    "277-285.",
    "seasons": "Seasonal growth: Somers, I.F. 1988. On a seasonally oscillating growth function. "
    "Fishbyte 6(1): 8-11.",
    "yield": "Yield per recruit: Beverton, R.J.H. and S.J. Holt. 1957. On the dynamics of exploited fish "
    "populations. Fish. Invest. Lond. Ser. II 19.",
    "wetherall": "The Powell-Wetherall plot: Wetherall, J.A., J.J. Polovina and S. Ralston. 1987. Estimating "
    f"growth and mortality in steady-state fish stocks from length-frequency data. {_BOOK}: 53-74.",
}


def to_cite(found: Findings) -> list[str]:
    """The references, as sentences."""
    used = list(found.fits)
    used += ["seasons"] * bool(found.growth and found.growth.c > 0)
    used += ["yield"] * bool(found.assessment and found.assessment.yields)
    program = f"lfjax {__version__}: growth, mortality and yield from length frequencies."
    references = [program, *(_PAPERS[name] for name in (*used, "wetherall"))]
    if found.assessment and "m" in found.assessment.values and found.steps.get("m") is None:
        references.append("Natural mortality: the source that is named under Mortality and yield.")
    return references
