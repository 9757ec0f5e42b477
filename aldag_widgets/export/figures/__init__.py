"""Scenes as SVG, as TikZ and on matplotlib axes."""

from ...draw.scene import Scene, to_svg
from .latex import tikz
from .plotting import image, plot

__all__ = ["image", "plot", "svg", "tikz"]


def svg(scene: Scene) -> str:
    """Return a scene as an SVG file that stands alone."""
    return str(to_svg(scene))
