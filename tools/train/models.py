"""The networks of packages/fusion/assembly in floating point, with their gradients."""
import numpy as np

from samples import (CORRECTIONS, FEATURE_ONE, FEATURES, FINISH_FEATURES, INSIDE, RING, RINGED, SIGNAL_ONE,
                     interpolation)

NODES = 4
MAX_GAIN = 1.99


class Layer:
    """Inputs are standardised for training; `folded` gives the weights for raw ones."""

    def __init__(self, random, inputs, outputs, scale=1.0):
        self.weights = (random.standard_normal((inputs, outputs)) * scale * (2 / inputs) ** 0.5).astype(np.float32)
        self.biases = np.zeros(outputs, np.float32)
        self.gradients = [np.zeros_like(self.weights), np.zeros_like(self.biases)]
        self.mean, self.spread = np.zeros(inputs, np.float32), np.ones(inputs, np.float32)

    def standardise(self, values):
        self.mean, self.spread = values.mean(0), np.maximum(values.std(0), 0.3)

    def folded(self):
        weights = self.weights / self.spread[:, None]
        return weights, self.biases - self.mean @ weights

    def forward(self, values):
        self.values = values
        weights, biases = self.folded()
        sums = values @ weights
        sums += biases
        return sums

    def learn(self, slope):
        total = np.ones(len(slope), np.float32) @ slope
        self.gradients[0] += (self.values.T @ slope - np.outer(self.mean, total)) / self.spread[:, None]
        self.gradients[1] += total

    def backward(self, slope):
        """For a hidden layer: learns, and returns the slope before the rectifier that fed it."""
        self.learn(slope)
        return (slope @ self.weights.T) * (self.values > 0)


def rectified(sums):
    return np.maximum(sums, 0, out=sums)


class Mixer:
    """assembly/mixer.ts. Rows are ordered by hypothesis, then hole, then quadrant."""

    def __init__(self, random, network, width):
        hole, hypothesis = FEATURES[network]
        self.layers = [Layer(random, hole, width, 0.5), Layer(random, hypothesis, width),
                       Layer(random, width, width, 0.3), Layer(random, width, width), Layer(random, width, NODES, 0.1)]
        # Stands in for the finish, so that the mixer is not blamed for a mismatch that will be spread away.
        self.spreading = Layer(random, len(RING), 256, 0)
        self.learners = self.layers + [self.spreading]
        self.is_finished = network == 'temporal'
        self.grid = interpolation(RINGED)

    def inputs(self, batch):
        hole, features = batch['hole'].transpose(0, 2, 1), batch['features'].transpose(1, 0, 3, 2)
        return [each.astype(np.float32, order='C').reshape(-1, each.shape[-1]) / FEATURE_ONE for each in (hole, features)]

    def known_ring(self, batch):
        """1 for the samples of the ring whose side was received. The hole's features say which those are."""
        rows, columns = (batch['hole'][:, feature] / FEATURE_ONE for feature in (18, 19))
        known = np.zeros((len(batch), RINGED, RINGED), np.float32)
        known[:, 0, 1:-1], known[:, -1, 1:-1] = rows[:, :1], rows[:, 2:3]
        known[:, 1:-1, 0], known[:, 1:-1, -1] = columns[:, :1], columns[:, 1:2]
        return known.reshape(len(batch), -1)[:, RING] * self.is_finished

    def errors(self, batch):
        hole, first, rivals, second, scores = self.layers
        size, count = batch['patches'].shape[:2]
        hole_features, features = self.inputs(batch)
        self.hidden = rectified(first.forward(features).reshape(count, size * 4, -1) + hole.forward(hole_features))
        self.pooled = self.hidden.max(0)
        sums = second.forward(self.hidden.reshape(count * size * 4, -1)).reshape(self.hidden.shape)
        sums += rivals.forward(self.pooled)
        logits = scores.forward(rectified(sums).reshape(count * size * 4, -1)).reshape(count, size, 16)
        self.weights = np.exp2(logits - logits.max(0))
        self.weights /= self.weights.sum(0)
        wanted = batch['around'].astype(np.float32)
        wanted[:, INSIDE] = batch['truth']
        self.misses = batch['patches'].transpose(1, 0, 2) - wanted
        spread = (self.weights.reshape(-1, 16) @ self.grid).reshape(self.misses.shape)
        blended = np.einsum('kbp,kbp->bp', spread, self.misses)
        self.known = self.known_ring(batch) / 8
        return blended[:, INSIDE] + self.spreading.forward(blended[:, RING] * self.known)

    def learn(self, slope):
        hole, first, rivals, second, scores = self.layers
        self.spreading.learn(slope)
        ringed = np.empty(self.misses.shape[1:], np.float32)
        ringed[:, INSIDE], ringed[:, RING] = slope, slope @ self.spreading.weights.T * self.known
        by_weight = ((self.misses * ringed).reshape(-1, RINGED * RINGED) @ self.grid.T).reshape(self.weights.shape)
        by_logit = self.weights * (by_weight - (self.weights * by_weight).sum(0)) * np.float32(np.log(2))
        by_sum = scores.backward(by_logit.reshape(-1, NODES))
        by_pooled = rivals.backward(by_sum.reshape(self.hidden.shape).sum(0))
        by_hidden = second.backward(by_sum).reshape(self.hidden.shape)
        by_hidden += (self.hidden == self.pooled) * by_pooled
        first.learn(by_hidden.reshape(len(by_sum), -1))
        hole.learn(by_hidden.sum(0))


class Finisher:
    """assembly/finish.ts."""

    def __init__(self, random, width):
        self.layers = [Layer(random, FINISH_FEATURES, width), Layer(random, width, width),
                       Layer(random, width, CORRECTIONS * NODES, 0.01)]
        self.learners = self.layers
        self.grid = interpolation(16)

    def inputs(self, batch):
        return [batch['features'].transpose(0, 2, 1, 3).reshape(-1, FINISH_FEATURES).astype(np.float32) / FEATURE_ONE]

    def errors(self, batch):
        first, second, last = self.layers
        gains = last.forward(rectified(second.forward(rectified(first.forward(self.inputs(batch)[0])))))
        gains = np.clip(gains, -MAX_GAIN, MAX_GAIN).reshape(-1, 4, CORRECTIONS, NODES).transpose(0, 2, 1, 3)
        self.signals = batch['signals'].astype(np.float32) / SIGNAL_ONE
        changes = np.einsum('bcp,bcp->bp', (gains.reshape(-1, 16) @ self.grid).reshape(self.signals.shape), self.signals)
        return changes + batch['around'][:, INSIDE] - batch['truth']

    def learn(self, slope):
        first, second, last = self.layers
        by_gain = (self.signals * slope[:, None]).reshape(-1, 256) @ self.grid.T
        by_gain = by_gain.reshape(-1, CORRECTIONS, 4, NODES).transpose(0, 2, 1, 3).reshape(-1, CORRECTIONS * NODES)
        first.learn(second.backward(last.backward(by_gain)))
