# SPDX-License-Identifier: GPL-3.0-or-later
"""What to make of a scene, worked out in numpy. Nothing here imports Blender."""
