"""Rebuilds an image behind an instrument that is put together from PyLops operators.

The scene is blurred, and then a third of its pixels are read, with noise.
"""

import numpy as np
import pylops

import mpem

SHAPE = (96, 96)
NOISE_STD = 1.0

random = np.random.default_rng(1)
rows, cols = np.indices(SHAPE)
scene = np.where(np.hypot(rows - 48, cols - 48) < 30, 255.0, cols)

blur = pylops.Smoothing2D((3, 3), SHAPE)
read = np.sort(random.choice(scene.size, scene.size // 3, replace=False))
instrument = pylops.Restriction(scene.size, read) @ blur
y = instrument @ scene.ravel() + NOISE_STD * random.standard_normal(read.size)

for method in ("linear", "forest"):
    result = mpem.reconstruct(y, instrument, shape=SHAPE, method=method, truth=scene)
    print(f"{method:6} {result.psnr:5.1f} dB")
