"""BeamNG, and the Torque games before it."""
