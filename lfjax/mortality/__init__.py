"""Total, natural and fishing mortality, selection and recruitment, from lengths.

Wherever a function takes `growth`, it may be a `Growth`, a fit or a bootstrap. `curve_kernels`,
`length_kernels`, `cohort_kernels` and `selection_kernels` hold the pure JAX cores, for use under your own
`jit`, `vmap` and `grad`.
"""

from lfjax.life_history._natural_mortality import empirical_m, natural, phi_prime
from lfjax.mortality import cohort_kernels, curve_kernels, length_kernels, selection_kernels
from lfjax.mortality._by_length import MortalityByLength, f_by_length, m_by_length
from lfjax.mortality._catch_curves import CatchCurve, YearlyCatchCurves, catch_curve, yearly_catch_curves
from lfjax.mortality._cohorts import CohortAnalysis, cohort_analysis
from lfjax.mortality._fishing import Fishing, fishing
from lfjax.mortality._joint import (
    JointEstimate,
    beverton_holt_lmax,
    lmax_corrected,
    lmax_sample_size,
    lmax_shortfall,
    maximum_likelihood,
    powell_moments,
)
from lfjax.mortality._mean_length import (
    TotalMortality,
    ault_ehrhardt,
    beverton_holt,
    jones_regression,
    ssentongo_larkin,
)
from lfjax.mortality._recruitment import Recruitment, recruitment
from lfjax.mortality._selection import Selection, correct_for_selection, selection
from lfjax.mortality._wetherall import PowellWetherall, powell_wetherall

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
