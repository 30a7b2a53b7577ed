"""All that Python knows of each game, and what their loaders share."""
