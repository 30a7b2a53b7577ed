"""Scenes as files of other formats."""

from .saving import WRITERS, inputs_of, save, writer_for

__all__ = ["WRITERS", "inputs_of", "save", "writer_for"]
