"""The triangles of a front, which formulations/triangles.md defines.

The words are those of three objectives. In four, a "triangle" has four vertices, a "pair" is the
three that two of them share, and a "half-edge" is one side of such a pair.
"""
