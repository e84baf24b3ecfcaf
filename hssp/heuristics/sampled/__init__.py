"""Selection on sampled rays, in any number of objectives. See formulations/rays.md."""

#: The credit for a subset if not even rays had time to choose most of its rows.
EVENLY_SPREAD = "evenly-spread"
