"""The exact methods for two objectives, where a subset is a path along the front."""
