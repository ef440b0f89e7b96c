from . import coho as coho
from . import design as design
from . import hindcast as hindcast
from . import reference_points as reference_points
from . import winter_chinook as winter_chinook
from .chance.estimates import Estimate as Estimate
from .engine.experiments import define as define
from .engine.experiments import load as load
from .engine.replay import trajectories as trajectories
from .engine.results import Results as Results
from .engine.results import read_results as read_results
from .engine.runner import run as run
from .errors import InputError as InputError
from .files.requirements import needs as needs
from .reading.keys_needed import needs_key as needs_key

__version__: str
