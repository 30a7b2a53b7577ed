# SPDX-License-Identifier: GPL-3.0-or-later
"""Clips as actions, and playing them."""
