# SPDX-License-Identifier: GPL-3.0-or-later
"""Materials, images and the world."""
