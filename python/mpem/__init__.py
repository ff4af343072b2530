"""Images from far fewer measurements than pixels.

>>> result = mpem.reconstruct(y, mpem.Walsh(mask))
>>> result = mpem.reconstruct(y, matrix, shape=(64, 64), method="mpem")
>>> result.image
"""

from ._callback import Callback
from ._errors import DeviceError, DivergedError, Error, InputError
from ._instruments import Blocks, Dense, Fourier, Hadamard, Pixels, Srm, Walsh
from ._library import version as _version
from ._operator import Operator
from ._plan import Plan, reconstruct
from ._problem import Problem, load
from ._result import Result

__version__ = _version()

__all__ = [
    "Blocks",
    "Callback",
    "Dense",
    "DeviceError",
    "DivergedError",
    "Error",
    "Fourier",
    "Hadamard",
    "InputError",
    "Operator",
    "Pixels",
    "Plan",
    "Problem",
    "Result",
    "Srm",
    "Walsh",
    "load",
    "reconstruct",
]
