"""Keep at most 20 points of a stream, by dropping the one that contributes least."""

import numpy as np

import hssp

CAPACITY = 20

rng = np.random.default_rng(1)
archive = hssp.hv.Archive(ref=[1.1, 1.1, 1.1])
kept = {}

for step in range(1, 2001):
    direction = rng.random(3)
    point = direction / np.linalg.norm(direction) * (1 + rng.random() / 10)
    kept[archive.add(point)] = point
    if len(kept) > CAPACITY:
        key = archive.least_contributor()
        archive.remove(key)
        del kept[key]
    if step % 500 == 0:
        print(f"after {step} points: {len(kept)} kept, hypervolume {archive.hypervolume:.4f}")
