"""Total, natural and fishing mortality, selection and recruitment, from lengths.

Wherever a function takes `growth`, it may be a `Growth`, a fit or a bootstrap. `curve_kernels`,
`length_kernels`, `cohort_kernels` and `selection_kernels` hold the pure JAX cores, for use under your own
`jit`, `vmap` and `grad`.
"""

from lfjax.assess.mortality import cohort_kernels, curve_kernels, length_kernels
from lfjax.assess.mortality.by_length import MortalityByLength, f_by_length, m_by_length
from lfjax.assess.mortality.catch_curves import (
    CatchCurve,
    YearlyCatchCurves,
    catch_curve,
    yearly_catch_curves,
)
from lfjax.assess.mortality.cohorts import CohortAnalysis, cohort_analysis
from lfjax.assess.mortality.fishing import Fishing, fishing
from lfjax.assess.mortality.joint import (
    JointEstimate,
    beverton_holt_lmax,
    lmax_corrected,
    lmax_sample_size,
    lmax_shortfall,
    maximum_likelihood,
    powell_moments,
)
from lfjax.assess.mortality.mean_length import (
    TotalMortality,
    ault_ehrhardt,
    beverton_holt,
    jones_regression,
    ssentongo_larkin,
)
from lfjax.assess.mortality.natural import empirical_m, natural, phi_prime
from lfjax.assess.mortality.wetherall import PowellWetherall, powell_wetherall
from lfjax.assess.selection import kernels as selection_kernels
from lfjax.assess.selection.capture import Selection, correct_for_selection, selection
from lfjax.assess.selection.recruitment import Recruitment, recruitment

__all__ = [
    "CatchCurve",
    "CohortAnalysis",
    "Fishing",
    "JointEstimate",
    "MortalityByLength",
    "PowellWetherall",
    "Recruitment",
    "Selection",
    "TotalMortality",
    "YearlyCatchCurves",
    "ault_ehrhardt",
    "beverton_holt",
    "beverton_holt_lmax",
    "catch_curve",
    "cohort_analysis",
    "cohort_kernels",
    "correct_for_selection",
    "curve_kernels",
    "empirical_m",
    "f_by_length",
    "fishing",
    "jones_regression",
    "length_kernels",
    "lmax_corrected",
    "lmax_sample_size",
    "lmax_shortfall",
    "m_by_length",
    "maximum_likelihood",
    "natural",
    "phi_prime",
    "powell_moments",
    "powell_wetherall",
    "recruitment",
    "selection",
    "selection_kernels",
    "ssentongo_larkin",
    "yearly_catch_curves",
]
