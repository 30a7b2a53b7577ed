"""Ways to look at a scene: pictures, tables and notebook cards."""
