"""Away3D: the textures of AWD files."""
