"""Point files, read as people save them and written so that they read back exactly."""

from hssp.io.pointset import PointSet
from hssp.io.reading import read

__all__ = ["PointSet", "read"]
