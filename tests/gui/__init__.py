"""The manual's steps in a Blender with a window, done with real clicks: `make test-gui`."""
