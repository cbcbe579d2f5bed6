"""Layers that can be written in the kernels' fixed point (packages/kernels/assembly/fixed-point.ts)."""
import math

import numpy as np
import torch

WEIGHT_ONE, SUM_ONE = 1 << 10, 1 << 18


def deviance(estimates, errors):
    """How badly log2(1 + error) was estimated: the gamma deviance, which is least at the mean, with its steep side cut off."""
    surprise = (errors + 1).log() - estimates * math.log(2)
    steep = 3
    cost = torch.where(surprise > steep, math.exp(steep) * (surprise - steep + 1), surprise.clamp(max=steep).exp())
    return (cost - surprise - 1).mean()


class Layer(torch.nn.Module):
    """Inputs may be standardised for training; `folded` gives the weights for raw ones."""

    def __init__(self, inputs, outputs, scale=1.0):
        super().__init__()
        self.weights = torch.nn.Parameter(torch.randn(inputs, outputs) * scale * (2 / inputs) ** 0.5)
        self.biases = torch.nn.Parameter(torch.zeros(outputs))
        self.register_buffer('mean', torch.zeros(inputs))
        self.register_buffer('spread', torch.ones(inputs))

    def standardise(self, values):
        values = values.reshape(-1, len(self.mean))
        self.mean, self.spread = values.mean(0), values.std(0).clamp(min=0.5)

    def folded(self):
        weights = self.weights / self.spread[:, None]
        return weights, self.biases - self.mean @ weights

    def forward(self, values):
        weights, biases = self.folded()
        return torch.addmm(biases, values.reshape(-1, len(weights)), weights).reshape(*values.shape[:-1], -1)

    def packed(self, group, gain=1):
        """Its sizes, its biases, and for each `group` of outputs and each pair of inputs two weights an output."""
        weights, biases = (gain * each.detach().numpy() for each in self.folded())
        padding = -len(biases) % group
        weights, biases = np.pad(weights, ((0, 0), (0, padding))), np.pad(biases, (0, padding))
        ordered = weights.reshape(-1, 2, len(biases) // group, group).transpose(2, 0, 3, 1)
        parts = [np.array(weights.shape, '<u2'), np.round(biases * SUM_ONE).astype('<i4'),
                 np.round(ordered * WEIGHT_ONE).clip(-32767, 32767).astype('<i2')]
        return b''.join(part.tobytes() for part in parts)
