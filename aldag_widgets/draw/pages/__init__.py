"""Groups, drivers and a staging matrix as figures that fit a page."""

from .forest import drivers_scene, groups_scene
from .matrix import matrix_scene

__all__ = ["drivers_scene", "groups_scene", "matrix_scene"]
