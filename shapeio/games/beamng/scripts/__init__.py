"""The text formats of side files: TorqueScript, and JSON as the game tolerates it."""
