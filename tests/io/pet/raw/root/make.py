"""Writes the ROOT files beside this script with uproot (pip install uproot lz4 xxhash).

They hold the point source and the scanner of ../source.h. Event i is at i / 10 s; every tenth is a
random, and every tenth a scatter.
"""
from pathlib import Path

import numpy as np
import uproot

SOURCE = np.array([14.0, -9.0, 3.0])
rng = np.random.default_rng(1)
sector, module, crystal = (a.ravel() for a in np.indices((12, 4, 12)))
across = (module % 2 - 0.5) * 17 + (crystal % 4 - 1.5) * 4
angle = sector * np.pi / 6
centres = np.stack([70 * np.cos(angle) - across * np.sin(angle),
                    70 * np.sin(angle) + across * np.cos(angle),
                    (module // 2 - 0.5) * 13 + (crystal // 4 - 1) * 4], axis=1)
rays = centres - SOURCE
paths = np.linalg.norm(rays, axis=1)
rays /= paths[:, None]
pairs = np.argwhere(rays @ rays.T < -np.cos(0.03))


def coincidences(count: int) -> dict[str, np.ndarray]:
    number = np.arange(count, dtype=np.int32)
    columns = {"runID": 0 * number}
    for photon, hit in enumerate(pairs[rng.integers(len(pairs), size=count)].T, 1):
        fields = {
            "eventID": number + np.int32(photon - 1) * (number % 10 == 0),
            "time": number / 10 + paths[hit] / 299.792458e9,
            "energy": np.where(number % 10 == 1, 0.4, 0.511).astype("f4"),
            "comptonPhantom": (number % 10 == 1).astype("i4"),
            "rsectorID": sector[hit].astype("i4"),
            "moduleID": module[hit].astype("i4"),
            "crystalID": crystal[hit].astype("i4"),
            **{"globalPos" + "XYZ"[k]: centres[hit, k].astype("f4") for k in range(3)},
        }
        columns.update({f"{name}{photon}": values for name, values in fields.items()})
    return columns


trees = {"Coincidences": coincidences(300), "delay": coincidences(20)}
few = {"Coincidences": coincidences(40)}  # uncompressed, so that the fuzzer reaches its fields
for name, compression in {"zlib": uproot.ZLIB(9), "lz4": uproot.LZ4(9), "zstd": uproot.ZSTD(9),
                          "xz": uproot.LZMA(1), "plain": None}.items():
    with uproot.recreate(Path(__file__).with_name(name + ".root"), compression=compression) as file:
        for title, columns in list((trees if compression else few).items())[:1 + (name == "zlib")]:
            tree = file.mktree(title, {key: values.dtype for key, values in columns.items()})
            for part in (slice(0, 170), slice(170, None)):  # two baskets
                if len(columns["runID"][part]):
                    tree.extend({key: values[part] for key, values in columns.items()})
