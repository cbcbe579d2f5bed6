"""Usage: train.py temporal|spatial|finish FOLDER STEPS. Trains a network and rewrites its file of weights.

With 0 steps it needs no samples, and writes a network that weighs all hypotheses alike and corrects nothing.
"""
import base64
import os
import sys

import numpy as np

from models import Finisher, Mixer
from samples import finish_samples, mixer_samples

WIDTHS = {'temporal': 32, 'spatial': 32, 'finish': 32}
BATCH = 32
BATCHES_PER_STEP = 6
RATE = 0.006
DECAY = 0.02
# Mean squared errors below this hardly matter beside the error of coding.
FLOOR = 6
WEIGHT_ONE, SUM_ONE = 1 << 10, 1 << 18


def loss_and_slope(errors, batch):
    """Between the squared error, which PSNR counts within a picture, and its logarithm, which it counts across them."""
    roots = np.sqrt((errors ** 2).mean(1) + FLOOR)
    scales = (batch['picture_error'] + FLOOR) ** -0.35
    return (roots * scales).mean(), errors * (scales / roots)[:, None]


def batches(groups, random):
    sizes = np.array([len(group) for group in groups])
    while True:
        group = groups[random.choice(len(groups), p=sizes / sizes.sum())]
        yield group[random.integers(len(group), size=BATCH)]


def train(model, groups, steps, random):
    """AdamW, with a rate that warms up and then falls to zero."""
    source = batches(groups, random)
    examples = [model.inputs(next(source)) for _ in range(200)]
    for layer, values in zip(model.layers, zip(*examples)):
        layer.standardise(np.concatenate(values))
    pairs = [pair for layer in model.learners for pair in zip((layer.weights, layer.biases), layer.gradients)]
    moments = [(np.zeros_like(value), np.zeros_like(value)) for value, _ in pairs]
    losses = []
    for step in range(1, steps + 1):
        for _ in range(BATCHES_PER_STEP):
            batch = next(source)
            loss, slope = loss_and_slope(model.errors(batch), batch)
            model.learn(slope)
            losses.append(loss)
        rate = RATE * min(step / 100, 1 - step / steps)
        for (value, gradient), (mean, power) in zip(pairs, moments):
            mean += 0.1 * (gradient - mean)
            power += 0.01 * (gradient ** 2 - power)
            value -= rate * (mean / (np.sqrt(power / (1 - 0.99 ** step)) + 1e-8) + DECAY * value)
            gradient[:] = 0
        if step % (steps // 5) == 0:
            print(f'step {step}: loss {np.mean(losses):.4f}', flush=True)
            losses = []


def packed(layer):
    """As src/networks.ts reads it."""
    weights, biases = layer.folded()
    padding = -len(biases) % 8
    weights, biases = np.pad(weights, ((0, 0), (0, padding))), np.pad(biases, (0, padding))
    ordered = weights.reshape(-1, 2, len(biases) // 8, 8).transpose(2, 0, 3, 1)
    parts = [np.array(weights.shape, '<u2'), np.round(biases * SUM_ONE).astype('<i4'),
             np.round(ordered * WEIGHT_ONE).clip(-32767, 32767).astype('<i2')]
    return b''.join(part.tobytes() for part in parts)


def write(network, model):
    text = base64.b64encode(b''.join(map(packed, model.layers))).decode()
    path = os.path.join(os.path.dirname(__file__), f'../../packages/fusion/src/weights/{network}.ts')
    with open(path, 'w') as file:
        file.write(f"/** Written by tools/train/train.py. */\nexport const {network}Weights: string =\n  '{text}';\n")


def main(network, folder, steps):
    random = np.random.default_rng(1)
    is_mixer = network != 'finish'
    model = Mixer(random, network, WIDTHS[network]) if is_mixer else Finisher(random, WIDTHS[network])
    if steps > 0:
        train(model, mixer_samples(folder, network) if is_mixer else finish_samples(folder), steps, random)
    else:
        model.layers[-1].weights[:] = 0
    write(network, model)


if __name__ == '__main__':
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]))
