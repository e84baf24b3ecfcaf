"""The triangles of a front in three objectives, which formulations/triangles.md defines."""
