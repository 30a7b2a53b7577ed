# SPDX-License-Identifier: GPL-3.0-or-later
"""From the paths that the user picked to objects that are placed, selected and reported on."""
