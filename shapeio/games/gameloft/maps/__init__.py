"""Order & Chaos maps: grids of tiles, each with ground, water and placed models."""
