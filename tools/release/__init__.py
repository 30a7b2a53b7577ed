"""Builds every platform's wheel and Blender extension on one Linux machine: see docs/building.md"""
