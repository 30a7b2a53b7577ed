"""Posing, flattening, changing axes and binding clips, for scenes of any format."""
