# SPDX-License-Identifier: GPL-3.0-or-later
"""Making a plan's objects, bones and meshes in Blender."""
