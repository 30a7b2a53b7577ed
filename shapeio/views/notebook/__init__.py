"""How scenes look in Jupyter."""

from .card import card
from .viewer import Viewer, show

__all__ = ["Viewer", "card", "show"]
