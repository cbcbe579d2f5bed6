"""Reads the files that collect/records.ts writes."""
import glob
import json

import numpy as np
import torch


class Records:
    """All samples for a network, in the given folders. They stay on disk."""

    def __init__(self, folders, network):
        self.files = []
        for name in sorted(name for folder in folders for name in glob.glob(f'{folder}/{network}*.json')):
            with open(name) as file:
                description = json.load(file)
            layout = np.dtype([(field, kind, tuple(shape)) for field, kind, shape in description['fields']])
            self.files.append(np.memmap(name[:-len('json')] + 'bin', layout, 'r'))
            self.constants = description['constants']
        if not self.files:
            raise SystemExit(f'no samples for {network} in {" ".join(folders)}')
        sizes = np.array([len(file) for file in self.files])
        self.chances = sizes / sizes.sum()

    def batch(self, random, size):
        """Samples of one file, as floats by field."""
        file = self.files[random.choice(len(self.files), p=self.chances)]
        rows = np.asarray(file[random.integers(len(file), size=size)])
        return {field: torch.from_numpy(rows[field].astype(np.float32)) for field in rows.dtype.names}
