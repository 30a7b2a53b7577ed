"""BeamNG and Torque levels: a list of objects, with terrain, forest, roads and placed shapes."""
