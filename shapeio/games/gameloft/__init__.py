"""Gameloft: the side files and clips of BDAE models, and the maps of Order & Chaos."""
