"""Writes and reads the formats that NumPy and SciPy lack."""

from pathlib import Path

import h5py
import numpy as np


def write_cfl(name, array):
    """`array` is indexed by BART's dimensions."""
    Path(f"{name}.hdr").write_text("# Dimensions\n" + " ".join(map(str, array.shape)) + "\n")
    array.astype(np.complex64).ravel("F").tofile(f"{name}.cfl")


def read_cfl(name):
    """With the first six of BART's dimensions."""
    dims = [int(n) for n in Path(f"{name}.hdr").read_text().splitlines()[1].split()]
    return np.fromfile(f"{name}.cfl", np.complex64).reshape((dims + [1] * 6)[:6], order="F")


def write_mat73(path, **matrices):
    """MATLAB's HDF5 layout: a 512-byte header, and each matrix transposed."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, matrix in matrices.items():
            dataset = file.create_dataset(name, data=np.atleast_2d(matrix).T.astype(float))
            dataset.attrs["MATLAB_class"] = np.bytes_("double")
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\x00\x02IM")
