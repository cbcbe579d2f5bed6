"""The networks of packages/fusion/assembly: the mixer (weighing/mixer.ts) and the finish (finish/finish.ts)."""
import math

import numpy as np
import torch

from .layers import Layer, deviance
from .records import Records

WIDTH = 32
MAX_GAIN = 1.99
# Mean squared errors below this hardly matter beside the error of coding.
FLOOR = 6
ESTIMATE_WEIGHT = 0.03


def interpolation(size):
    """The matrix from 4 quadrants x 4 mirrored nodes to a square of samples, as in assembly/maths/grid.ts."""
    place = np.clip((np.arange(size) - (size - 16) / 2 + 0.5) / 4 - 0.5, 0, 3)
    share = np.maximum(1 - abs(place - np.arange(4)[:, None]), 0)
    unfold = lambda half, inner: 3 - inner if half else inner
    return torch.tensor(np.array(
        [np.outer(share[unfold(quadrant >> 1, node >> 1)], share[unfold(quadrant & 1, node & 1)]).ravel()
         for quadrant in range(4) for node in range(4)], np.float32))


def hole_loss(errors, batch):
    """Between the squared error, which PSNR counts within a picture, and its logarithm, which it counts across them."""
    return (((errors ** 2).mean((1, 2)) + FLOOR) ** 0.8 * (batch['pictureError'] + FLOOR) ** -0.68).mean()


class HoleNetwork(torch.nn.Module):
    package, samples, batch_size, batches, rate, decay = 'fusion', Records, 96, 2, 0.006, 0.02
    # Multiplies the last layer as it is written out.
    sharpness = 1

    def __init__(self, records):
        super().__init__()
        self.constants = records.constants

    def inputs(self, batch, field):
        """With a row for each quadrant."""
        return batch[field].transpose(-1, -2).contiguous() / self.constants['featureOne']

    def standardised(self, records, random, field, scale=1.0):
        values = torch.cat([self.inputs(records.batch(random, 32), field).flatten(0, -2) for _ in range(200)])
        layer = Layer(values.shape[-1], WIDTH, scale)
        layer.standardise(values)
        return layer

    def packed(self):
        return b''.join(layer.packed(8, self.sharpness if layer is self.layers[-1] else 1) for layer in self.layers)


class Mixer(HoleNetwork):
    def __init__(self, records, random):
        super().__init__(records)
        self.layers = torch.nn.ModuleList([
            self.standardised(records, random, 'hole', 0.5), self.standardised(records, random, 'features'),
            Layer(WIDTH, WIDTH, 0.3), Layer(WIDTH, WIDTH), Layer(WIDTH, self.constants['nodes'], 0.1)])
        self.grid = interpolation(18)

    def finished(self, misses, batch):
        return misses[:, 1:-1, 1:-1]

    def loss(self, batch):
        hole, first, rivals, second, scores = self.layers
        hidden = (first(self.inputs(batch, 'features')) + hole(self.inputs(batch, 'hole'))[:, None]).relu()
        logits = scores((second(hidden) + rivals(hidden.max(1).values)[:, None]).relu())
        weights = (logits.flatten(2) * math.log(2)).softmax(1)
        wanted = batch['around'].clone()
        wanted[:, 1:-1, 1:-1] = batch['truth']
        misses = batch['patches'] - wanted[:, None]
        loss = hole_loss(self.finished(((weights @ self.grid).view_as(misses) * misses).sum(1), batch), batch)
        return loss, (loss.item(), hole_loss(misses.mean(1)[:, 1:-1, 1:-1], batch).item())


class SpatialMixer(Mixer):
    # On scenes that it has not seen, it is right less often than it has learnt to be.
    sharpness = 0.85
    # Each hole's features are shifted at random by so much, lest it learn the training scenes by heart.
    shift = 0.8

    def inputs(self, batch, field):
        values = super().inputs(batch, field)
        return values + self.shift * torch.randn(len(values), *[1] * (values.dim() - 2), values.shape[-1])


class TemporalMixer(Mixer):
    # The loss sees one picture. The blur of a hedged guess also misleads the concealment of the next ones.
    sharpness = 1.4

    def __init__(self, records, random):
        super().__init__(records, random)
        self.spreading = Layer(4 * 16, 256, 0)

    def finished(self, misses, batch):
        """Stands in for the finish, so that the mixer is not blamed for a mismatch that will be spread away."""
        rows, columns = (self.inputs(batch, 'hole')[..., self.constants[name]] for name in ('hasRow', 'hasColumn'))
        sides = [misses[:, 0, 1:-1] * rows[:, :1], misses[:, -1, 1:-1] * rows[:, 2:3],
                 misses[:, 1:-1, 0] * columns[:, :1], misses[:, 1:-1, -1] * columns[:, 1:2]]
        return misses[:, 1:-1, 1:-1] + self.spreading(torch.cat(sides, 1) / 8).view(-1, 16, 16)


class Finisher(HoleNetwork):
    def __init__(self, records, random):
        super().__init__(records)
        self.gains = records.batch(random, 1)['signals'].shape[1] * self.constants['nodes']
        self.layers = torch.nn.ModuleList(
            [self.standardised(records, random, 'hole'), Layer(WIDTH, WIDTH), Layer(WIDTH, self.gains + 1, 0.01)])
        self.layers[-1].biases.data[-1] = 6
        self.grid = interpolation(16)

    def loss(self, batch):
        first, second, last = self.layers
        outputs = last(second(first(self.inputs(batch, 'hole')).relu()).relu())
        gains = outputs[..., :-1].clamp(-MAX_GAIN, MAX_GAIN).unflatten(2, (-1, self.constants['nodes'])).transpose(1, 2)
        changes = ((gains.flatten(2) @ self.grid) * batch['signals']).sum(1) / self.constants['signalOne']
        misses = batch['around'][:, 1:-1, 1:-1] - batch['truth']
        errors = misses + changes.view_as(misses)
        by_quadrant = (errors.detach() ** 2).view(-1, 2, 8, 2, 8).mean((2, 4)).flatten(1)
        loss = hole_loss(errors, batch)
        return loss + ESTIMATE_WEIGHT * deviance(outputs[..., -1], by_quadrant), (loss.item(), hole_loss(misses, batch).item())
