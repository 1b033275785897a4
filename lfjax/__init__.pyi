from . import (
    elefan as elefan,
    increments as increments,
    life_history as life_history,
    likelihood as likelihood,
    modes as modes,
    mortality as mortality,
    plot as plot,
    projmat as projmat,
    simulate as simulate,
    slca as slca,
    status as status,
    yields as yields,
)
from ._core.errors import InputError as InputError, MachineError as MachineError
from ._core.grid import Grid as Grid
from ._core.growth import Growth as Growth
from ._core.table import LengthFrequency as LengthFrequency
from ._core.version import __version__ as __version__
from ._core.warnings import Caution as Caution
from ._io.batch import batch as batch
from ._io.examples import example as example
from ._io.reader import read as read, read_groups as read_groups
from ._io.stored.surfaces import read_surface as read_surface, write_surface as write_surface
from ._io.stored.table_writer import write as write
from ._jax.cache import use_cache as use_cache
from ._search.method import Method as Method
from ._search.results import Fit as Fit, Peak as Peak
from ._search.surfaces import Surface as Surface
from ._workflows.assessment.chain import assessment as assessment
from ._workflows.bootstrap.results import Bootstrap as Bootstrap
from ._workflows.bootstrap.run import bootstrap as bootstrap
from ._workflows.estimate.result import Estimate as Estimate
from ._workflows.estimate.run import estimate as estimate
from ._workflows.fit import fit as fit
from ._workflows.sensitivity import sensitivity as sensitivity
from ._workflows.surface import surface as surface
