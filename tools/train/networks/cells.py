"""The network of packages/healing/assembly/blend/network.ts."""
import math

import torch
import torch.nn.functional as functional

from .layers import Layer, deviance

# A mean squared error that coding alone leaves. Errors well below it hardly matter.
CODING_ERROR = 4
# How much the estimate of the remaining error counts beside the error itself.
ESTIMATE_WEIGHT = 0.03
# An untrained network leaves the picture nearly as it is, but for carrying corrections on.
FIRST_SCORES = (3, 3)


def on_grid(operation, units, **options):
    return operation(units.permute(0, 3, 1, 2), **options).permute(0, 2, 3, 1)


class CellNetwork(torch.nn.Module):
    package, batch_size, batches, rate = 'healing', 12, 1, 0.006

    def __init__(self, records, random):
        super().__init__()
        self.constants = records.constants
        width, scales = self.constants['width'], self.constants['scales']
        examples = [records.batch(random, 8) for _ in range(40)]
        features = torch.cat([self.features(batch)[batch['roles'] > 0] for batch in examples])
        self.layers = torch.nn.ModuleList(
            [Layer(features.shape[-1], width)] + [Layer(width, width, 0.7) for _ in range(2 * scales)]
            + [Layer(width, width, 0.1)])
        self.layers[0].standardise(features)
        self.layers[-1].biases.data.view(-1, self.constants['outputsPerBand'])[:, :2] = torch.tensor(FIRST_SCORES)
        self.signals = int((2 * examples[0]['factors'].shape[-1]) ** 0.5)
        self.rows, self.columns = torch.tril_indices(self.signals, self.signals)
        self.gather = functional.one_hot(self.rows).float().T
        self.scatter = functional.one_hot(self.columns).float()

    def features(self, batch):
        return batch['features'] / self.constants['featureOne']

    def scores(self, batch):
        scales = self.constants['scales']
        grids = [self.layers[0](self.features(batch)).relu() * (batch['roles'] > 0)[..., None]]
        for layer in self.layers[1:scales + 1]:
            grids.append(layer(on_grid(functional.avg_pool2d, grids[-1], kernel_size=2)).relu())
        units = grids.pop()
        for layer in self.layers[scales + 1:-1]:
            units = layer(grids.pop() + on_grid(functional.interpolate, units, scale_factor=2, mode='bilinear')).relu()
        return self.layers[-1](units)

    def loss(self, batch):
        """The squared error of a picture as a share of what is left of it, which is the slope of its PSNR."""
        changed = batch['roles'] == 2
        scores = self.scores(batch)[changed]
        factors = batch['factors'][changed] / self.constants['factorOne']
        # With the bands first, the softmax runs over long rows, which is far quicker.
        by_band = scores.T.reshape(-1, self.constants['outputsPerBand'], len(scores))[:, :self.signals]
        weights = (by_band * math.log(2)).softmax(1).permute(2, 0, 1)[..., 1:]
        misses = (((weights @ self.gather[:-1] - self.gather[-1]) * factors) @ self.scatter)
        errors = (misses * misses).sum((1, 2))
        matter = (batch['share'] / (batch['pictureError'] + CODING_ERROR))[:, None, None].expand_as(changed)[changed]
        untouched = (factors[..., -self.signals:] ** 2).sum((1, 2))
        loss = (errors * matter).sum() / len(changed)
        return loss + ESTIMATE_WEIGHT * deviance(scores[:, self.constants['errorOutput']], errors.detach()), (loss.item(), (untouched * matter).sum().item() / len(changed))

    def packed(self):
        return b''.join(layer.packed(self.constants['width']) for layer in self.layers)
