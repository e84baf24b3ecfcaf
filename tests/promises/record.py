"""Store what a release offers and writes, in a folder named for its version.

    PYTHONPATH=CHECKOUT_OF_THE_RELEASE python tests/promises/record.py [NAME]

Run it once for each release. NAME tells two releases of one version apart, as in 0.1.0+030ec4a.
A folder is never made again, since it stands for users' files.
"""

import contextlib
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np

import hssp
from hssp.instances import manifest


def write_json(name, data):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in data.items())
    Path(name).write_text("{\n" + ",\n".join(lines) + "\n}\n")


def record_surface():
    from surface import COMMANDS, flags, names, signatures

    write_json("signatures.json", signatures())
    write_json("names.json", names())
    write_json("flags.json", {command: flags(command) for command in COMMANDS})


def record_result_and_library():
    path = Path("library", "front.dat")
    path.parent.mkdir()
    np.savetxt(path, hssp.instances.generate("concave", 9, 3), fmt="%.4f")
    result = hssp.solve(np.loadtxt(path), 3, 1.1, method="enumerate")
    Path("result.pickle").write_bytes(pickle.dumps(result))
    words = [
        "solve",
        str(path),
        "-k",
        "3",
        "-r",
        "1.1",
        "--method",
        "enumerate",
        "--format",
        "json",
    ]
    Path("result.json").write_bytes(
        subprocess.check_output([sys.executable, "-Pm", "hssp", *words])
    )
    known = {name: result.to_dict()[name] for name in ("indices", "hypervolume", "upper_bound")}
    entry = {"name": "front", "file": path.name, "sha256": manifest.checksum(path)}
    entry |= {"ref": [1.1] * 3, "k": 3, "proved": True}
    manifest.write_entries(path.parent, [entry | known])
    hssp.compare("library", ["enumerate", "greedy"], output="comparison", plot=False, workers=1)


def record_archives():
    """Each has a maximised objective, candidates, a removed key and a dominated point."""
    contents = {}
    for d in (2, 3, 4):
        signs = np.array([-1.0] + [1.0] * (d - 1))
        points = hssp.instances.generate("linear", 8, d).round(3) * signs
        points[5] = points[0] + 0.05 * signs
        arguments = {"ref": (1.1 * signs).tolist(), "maximize": (signs < 0).tolist()}
        archive = hssp.hv.Archive(points=points[:4], candidates=points[6:], **arguments)
        kept = dict(enumerate(points[:4].tolist()))
        kept |= {archive.add(point): point for point in points[4:6].tolist()}
        archive.remove(2)
        del kept[2]
        Path(f"archive-{d}d.pickle").write_bytes(pickle.dumps(archive))
        contents[str(d)] = arguments | {"points": kept, "candidates": points[6:].tolist()}
    write_json("archives.json", contents)


def record_other_answers():
    """The answers of the other functions, for the library's front, beside what they held."""
    points = np.loadtxt(Path("library", "front.dat"))
    answers = {
        "curve": hssp.curve(points, [2], 1.1)[0],
        "fewest": hssp.fewest(points, 0.9, 1.1),
        "discard": hssp.discard(points, 2, 1.1),
        "kept": hssp.solve(points, 3, 1.1, keep=[0]),
        "sampled": hssp.solve(hssp.instances.generate("concave", 24, 30), 20, 1.1, time_limit=0.2),
    }
    Path("answers.pickle").write_bytes(pickle.dumps(answers))
    write_json("answers.json", {name: answer.to_dict() for name, answer in answers.items()})
    bounded = hssp.hv.Archive(1.1, points[:4], capacity=4)
    Path("archive-bounded.pickle").write_bytes(pickle.dumps(bounded))


if __name__ == "__main__":
    folder = Path(__file__).resolve().parent / "stored" / (sys.argv[1:] or [hssp.__version__])[0]
    folder.mkdir(parents=True)
    with contextlib.chdir(folder):
        record_surface()
        record_result_and_library()
        record_archives()
        record_other_answers()
