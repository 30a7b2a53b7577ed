"""What the maps of all games share."""
