"""Reads the files that collect/records.ts writes."""
import glob
import json
import os

import numpy as np
import torch


def read(name):
    """The samples that a description stands for, and its constants. They stay on disk."""
    with open(name) as file:
        description = json.load(file)
    layout = np.dtype([(field, kind, tuple(shape)) for field, kind, shape in description['fields']])
    return np.memmap(name[:-len('json')] + 'bin', layout, 'r').view(np.ndarray), description['constants']


def as_floats(rows):
    return {field: torch.from_numpy(rows[field].astype(np.float32)) for field in rows.dtype.names}


class Records:
    """All samples for a network in the given folders."""

    def __init__(self, folders, network):
        self.names = sorted(name for folder in folders for name in glob.glob(f'{folder}/{network}*.json'))
        if not self.names:
            raise SystemExit(f'no samples for {network} in {" ".join(folders)}')
        self.files, (self.constants, *_) = zip(*map(read, self.names))
        sizes = np.array([len(file) for file in self.files])
        self.chances = sizes / sizes.sum()

    def batch(self, random, size):
        """Samples of one file, as floats by field."""
        file = self.files[random.choice(len(self.files), p=self.chances)]
        return as_floats(file[random.integers(len(file), size=size)])


class Squares(Records):
    """Each sample is a square, whose cells are in a second file."""

    def __init__(self, folders, network):
        super().__init__(folders, network)
        self.squares = np.concatenate(self.files)
        self.cells = []
        for name, squares in zip(self.names, self.files):
            cells, _ = read(os.path.join(os.path.dirname(name), 'cells-' + os.path.basename(name)))
            self.cells += np.split(cells, np.cumsum(squares['count'].astype(int)))[:len(squares)]

    def batch(self, random, size):
        """The fields of the cells, and those of each one's square. `square` numbers them."""
        chosen = random.integers(len(self.squares), size=size)
        owners = np.repeat(np.arange(size), self.squares['count'][chosen].astype(int))
        cells = np.concatenate([self.cells[index].view(np.uint8) for index in chosen]).view(self.cells[0].dtype)
        return {**as_floats(cells), **as_floats(self.squares[chosen[owners]]), 'square': torch.from_numpy(owners)}
