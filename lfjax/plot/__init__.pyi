from ._draws import band as band, cloud as cloud, sensitivity as sensitivity
from ._estimate import estimate as estimate
from ._explorer.page import Explorer as Explorer, explore as explore
from ._fish import increments as increments, length_at_age as length_at_age
from ._frequencies import fitted as fitted, histograms as histograms, residuals as residuals
from ._groups import bhattacharya as bhattacharya, mixture as mixture, progression as progression
from ._mortality import (
    catch_curve as catch_curve,
    f_by_length as f_by_length,
    powell_wetherall as powell_wetherall,
    recruitment as recruitment,
    selection as selection,
)
from ._report import report as report
from ._scores import k_scan as k_scan, profile as profile, surface as surface
from ._status import (
    indicators as indicators,
    status as status,
    status_fit as status_fit,
    status_sensitivity as status_sensitivity,
    status_surface as status_surface,
)
from ._yields import isopleths as isopleths, yield_curve as yield_curve
