from .fluids.fluid import Fluid as Fluid
from .fluids.rheology.fit import RheologyFit as RheologyFit
from .fluids.rheology.plateaufit import fit_rheology as fit_rheology
from .inputs.errors import InputError as InputError
