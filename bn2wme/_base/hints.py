"""Types of other libraries that public signatures name, without importing those libraries.

They are slow to import or optional, so only a type checker sees them. At run time each is `Any`,
which lets `typing.get_type_hints` evaluate the signatures.
"""

from typing import TYPE_CHECKING, Any

__all__ = [
    "Client",
    "DataFrame",
    "DiscreteBayesianNetwork",
    "DiscreteFactor",
    "DiscreteMarkovNetwork",
    "Unpack",
]

if TYPE_CHECKING:
    from dask.distributed import Client
    from pandas import DataFrame
    from pgmpy.factors.discrete import DiscreteFactor
    from pgmpy.models import DiscreteBayesianNetwork, DiscreteMarkovNetwork
    from typing_extensions import Unpack
else:
    Client = DataFrame = DiscreteBayesianNetwork = DiscreteFactor = DiscreteMarkovNetwork = Any

    class Unpack:
        """Stands for `typing.Unpack`, which Python 3.10 lacks."""

        def __class_getitem__(cls, _options: object) -> object:
            return Any
