"""The network of packages/healing/assembly/blend/network.ts."""
import math

import torch
import torch.nn.functional as functional

from .layers import Layer, deviance
from .records import Squares

# A mean squared error that coding alone leaves. Errors well below it hardly matter.
CODING_ERROR = 4
# How much the estimate of the remaining error counts beside the error itself.
ESTIMATE_WEIGHT = 0.008
# An untrained network leaves the picture nearly as it is, but for carrying corrections on.
FIRST_SCORES = (3, 3)
# Two guards against learning the training scenes by heart. Each square's features are shifted at random, by this share
# of their spread; and beyond a usual share of its picture's error, a square counts only by this power of it.
SHIFT = 0.15
USUAL_SHARE, POWER = 0.2, 0.4


class Level:
    """The cells that a batch has at one scale, as places in its squares."""

    def __init__(self, square, row, column, size, squares):
        self.square, self.row, self.column, self.size, self.squares = square, row, column, size, squares
        # A place without a cell gets the number after the last.
        self.numbers = torch.full((squares, size, size), len(square))
        self.numbers[square, row, column] = torch.arange(len(square))

    def halved(self):
        size = self.size // 2
        places = ((self.square * size + self.row // 2) * size + self.column // 2).unique()
        return Level(places // (size * size), places // size % size, places % size, size, self.squares)

    def pool(self, units, coarse):
        parents = coarse.numbers[self.square, self.row // 2, self.column // 2]
        return torch.zeros(len(coarse.square), units.shape[1]).index_add(0, parents, units) / 4

    def enlarge(self, units, coarse):
        """Bilinearly, from the cells of `coarse` to these."""
        far = lambda place: (place + 2 * (place % 2) - 1).clamp(0, self.size - 1) // 2
        rows, columns = (self.row // 2, far(self.row)), (self.column // 2, far(self.column))
        padded = functional.pad(units, (0, 0, 0, 1))
        corners = [padded.index_select(0, coarse.numbers[self.square, row, column]) for row in rows for column in columns]
        return corners[0].lerp(corners[1], 0.25).lerp(corners[2].lerp(corners[3], 0.25), 0.25)


class CellNetwork(torch.nn.Module):
    package, samples, batch_size, batches, rate, decay = 'healing', Squares, 32, 1, 0.006, 0.1

    def __init__(self, records, random):
        super().__init__()
        self.constants = records.constants
        width, scales = self.constants['width'], self.constants['scales']
        examples = records.batch(random, 400)
        self.layers = torch.nn.ModuleList(
            [Layer(examples['features'].shape[-1], width)] + [Layer(width, width, 0.7) for _ in range(2 * scales)]
            + [Layer(width, width, 0.1)])
        self.layers[0].standardise(examples['features'] / self.constants['featureOne'])
        self.layers[-1].biases.data.view(-1, self.constants['outputsPerBand'])[:, :2] = torch.tensor(FIRST_SCORES)
        self.bands, triangle = examples['factors'].shape[1:]
        self.signals = int((2 * triangle) ** 0.5)
        rows, columns = torch.tril_indices(self.signals, self.signals)
        self.gather, self.scatter = functional.one_hot(rows).float().T, functional.one_hot(columns).float()

    def scores(self, batch, features):
        scales, size = self.constants['scales'], self.constants['square']
        place = batch['place'].long()
        levels = [Level(batch['square'], place // size, place % size, size, self.batch_size)]
        grids = [self.layers[0](features).relu()]
        for layer in self.layers[1:scales + 1]:
            levels.append(levels[-1].halved())
            grids.append(layer(levels[-2].pool(grids[-1], levels[-1])).relu())
        units = grids.pop()
        for layer in self.layers[scales + 1:-1]:
            coarse = levels.pop()
            units = layer(grids.pop() + levels[-1].enlarge(units, coarse)).relu()
        return self.layers[-1](units)

    def loss(self, batch):
        """The squared error of a picture as a share of what is left of it, which is the slope of its PSNR."""
        features = batch['features'] / self.constants['featureOne']
        shifts = SHIFT * self.layers[0].spread * torch.randn(self.batch_size, features.shape[1])
        scores = self.scores(batch, features + shifts[batch['square']])
        factors = batch['factors'] / self.constants['factorOne']
        # With the bands first, the softmax runs over long rows, which is far quicker.
        by_band = scores.T.reshape(-1, self.constants['outputsPerBand'], len(scores))[:self.bands, :self.signals]
        weights = (by_band * math.log(2)).softmax(1).permute(2, 0, 1)[..., 1:]
        misses = ((weights @ self.gather[:-1] - self.gather[-1]) * factors) @ self.scatter
        errors = (misses * misses).sum((1, 2))
        untouched = (factors[..., -self.signals:] ** 2).sum((1, 2))
        matter = batch['share'] * batch['stands'] / (batch['pictureError'] + CODING_ERROR)
        by_square = lambda each: torch.zeros(self.batch_size).index_add(0, batch['square'], each * matter)
        loss, baseline = ((by_square(each) / USUAL_SHARE + 1).pow(POWER).mean() * USUAL_SHARE / POWER for each in (errors, untouched))
        estimates = features[:, self.constants['errorFeature']] + scores[:, self.constants['errorOutput']]
        return loss + ESTIMATE_WEIGHT * deviance(estimates, errors.detach()), (loss.item(), baseline.item())

    def packed(self):
        return b''.join(layer.packed(self.constants['width']) for layer in self.layers)
