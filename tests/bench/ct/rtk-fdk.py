"""Times RTK's FDK on the CPU, for bench-ct-fdk.

Reads projections [view][row][column] of a full circle, and writes the image [z][y][x], both in
Michelo's conventions. Prints "seconds: T" for the reconstruction alone, in RTK's quickest set-up.
"""

import argparse
import itertools
import time
from typing import NamedTuple

import itk
import numpy as np
from itk import RTK as rtk

Image = itk.Image[itk.F, 3]
TRIAL_VIEWS = 8
SUBSET_SIZES = (2, 8)  # views that RTK filters together


class Layout(NamedTuple):
    """RTK turns about its y axis, and has a loop for either of two orders of the voxels."""

    name: str
    axes: tuple[int, int, int]  # RTK's axis along each index, the fastest first


LAYOUTS = (Layout("x fastest", (0, 1, 2)), Layout("rotation axis fastest", (1, 2, 0)))


def centred(values: np.ndarray, spacing: float, axes: tuple[int, int, int]) -> Image:
    image = itk.image_from_array(values)
    direction = np.eye(3)[:, axes].copy()
    image.SetSpacing([spacing] * 3)
    image.SetDirection(itk.matrix_from_array(direction))
    image.SetOrigin(direction @ ((1 - np.array(values.shape[::-1])) / 2 * spacing))
    return image


def reconstruct(
    projections: np.ndarray, scan: argparse.Namespace, layout: Layout, subset_size: int
) -> tuple[float, np.ndarray]:
    geometry = rtk.ThreeDCircularProjectionGeometry.New()
    for view in range(len(projections)):
        degrees = 360 * view / len(projections)
        geometry.AddProjection(scan.source_axis, scan.source_detector, degrees)
    fdk = rtk.FDKConeBeamReconstructionFilter[Image].New()
    fdk.SetInput(0, centred(np.zeros([scan.size] * 3, np.float32), scan.voxel, layout.axes))
    fdk.SetInput(1, centred(projections, scan.pixel, (0, 1, 2)))
    fdk.SetGeometry(geometry)
    fdk.SetProjectionSubsetSize(subset_size)
    start = time.perf_counter()
    fdk.Update()
    seconds = time.perf_counter() - start
    # Michelo's z, y and x are RTK's -y, -z and x.
    order = [2 - layout.axes.index(axis) for axis in (1, 2, 0)]
    return seconds, itk.array_from_image(fdk.GetOutput()).transpose(order)[::-1, ::-1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("projections")
    parser.add_argument("image")
    parser.add_argument("size", type=int)
    for length in ("voxel", "pixel", "source_axis", "source_detector"):
        parser.add_argument(length, type=float)
    scan = parser.parse_args()
    projections = np.load(scan.projections)
    layout, subset_size = min(
        itertools.product(LAYOUTS, SUBSET_SIZES),
        key=lambda choice: reconstruct(projections[:TRIAL_VIEWS], scan, *choice)[0],
    )
    seconds, image = reconstruct(projections, scan, layout, subset_size)
    np.save(scan.image, np.ascontiguousarray(image))
    threads = itk.MultiThreaderBase.GetGlobalDefaultNumberOfThreads()
    print(f"set-up: {layout.name}, subsets of {subset_size}, {threads} threads")
    print(f"seconds: {seconds}")


if __name__ == "__main__":
    main()
