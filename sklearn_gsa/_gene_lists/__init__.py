"""The tests that need no samples: of a ranked list, and of a plain list of genes."""

from .overrepresentation import overrepresentation
from .ranked import RankedSetTest

__all__ = ["RankedSetTest", "overrepresentation"]
