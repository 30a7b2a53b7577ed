"""Material definitions, and the look that they give a shape's slots."""
