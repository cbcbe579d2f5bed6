"""Reads the files that samples.ts writes."""
import glob
import re

import numpy as np

FEATURES = {'temporal': (44, 36), 'spatial': (22, 28)}
FINISH_FEATURES = 96
CORRECTIONS = 12
FEATURE_ONE = 256
SIGNAL_ONE = 16
RINGED = 18

_ENDING = [('around', 'u1', RINGED * RINGED), ('truth', 'u1', 256), ('picture_error', 'f4')]


def _read(files, layout):
    return np.concatenate([np.fromfile(file, np.dtype(layout + _ENDING)) for file in files])


def mixer_samples(folder, network):
    """One array of records for each number of hypotheses."""
    hole, hypothesis = FEATURES[network]
    groups = []
    for file in sorted(glob.glob(f'{folder}/{network}-*.bin')):
        count = int(re.search(r'(\d+)\.bin$', file)[1])
        layout = [('hole', 'i2', (hole, 4)), ('features', 'i2', (count, hypothesis, 4)),
                  ('patches', 'u1', (count, RINGED * RINGED))]
        groups.append(_read([file], layout))
    return groups


def finish_samples(folder):
    layout = [('features', 'i2', (FINISH_FEATURES // 2, 4, 2)), ('signals', 'i2', (CORRECTIONS, 256))]
    return [_read(glob.glob(f'{folder}/finish.bin'), layout)]


def interpolation(size):
    """The matrix from 4 quadrants x 4 mirrored nodes to a square of samples, as in assembly/grid.ts."""
    place = np.clip((np.arange(size) - (size - 16) / 2 + 0.5) / 4 - 0.5, 0, 3)
    share = np.maximum(1 - abs(place - np.arange(4)[:, None]), 0)
    unfold = lambda half, inner: 3 - inner if half else inner
    return np.array([np.outer(share[unfold(quadrant >> 1, node >> 1)], share[unfold(quadrant & 1, node & 1)]).ravel()
                     for quadrant in range(4) for node in range(4)], np.float32)


_IS_INSIDE = np.pad(np.ones((16, 16), bool), 1).ravel()
INSIDE = np.flatnonzero(_IS_INSIDE)
RING = np.flatnonzero(~_IS_INSIDE)
