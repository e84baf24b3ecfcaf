"""The triangle LP, which proves optima in three objectives. See formulations/triangles.md."""
