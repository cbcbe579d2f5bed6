"""Usage: train.py NETWORK STEPS FOLDER... Trains a network on the samples in the folders, and rewrites its weights.

It goes on from out/train/NETWORK.pt if that is there, and leaves its result in that file too.
"""
import base64
import os
import sys
import warnings

import numpy as np
import torch

from networks.cells import CellNetwork
from networks.holes import Finisher, SpatialMixer, TemporalMixer

NETWORKS = {'spatial': SpatialMixer, 'temporal': TemporalMixer, 'finish': Finisher, 'heal': CellNetwork, 'hindsight': CellNetwork}
WARM_UP = 100
REPORTS = 5


def train(model, records, steps, random):
    """AdamW, with a rate that warms up and then falls to zero. A batch far steeper than usual is cut down."""
    optimiser = torch.optim.AdamW(model.parameters(), model.rate, betas=(0.9, 0.99), weight_decay=model.decay)
    schedule = torch.optim.lr_scheduler.LambdaLR(optimiser, lambda step: min((step + 1) / WARM_UP, 1 - step / steps))
    usual, figures = None, []
    for step in range(1, steps + 1):
        optimiser.zero_grad()
        for _ in range(model.batches):
            loss, figure = model.loss(records.batch(random, model.batch_size))
            loss.backward()
            figures.append(figure)
        steepness = torch.nn.utils.clip_grad_norm_(model.parameters(), 2 * usual if usual else 1e9).item()
        usual = steepness if usual is None else 0.98 * usual + 0.02 * min(steepness, 4 * usual)
        optimiser.step()
        schedule.step()
        if step % (steps // REPORTS) == 0:
            loss, baseline = np.mean(figures, 0)
            print(f'step {step}: loss {loss:.4f}, {loss / baseline:.4f} of the baseline', flush=True)
            figures = []


def main(network, steps, *folders):
    warnings.filterwarnings('ignore', '.*__floordiv__')
    torch.manual_seed(1)
    torch.set_num_threads(1)
    random = np.random.default_rng(1)
    records = NETWORKS[network].samples(folders, network)
    model = NETWORKS[network](records, random)
    checkpoint = f'out/train/{network}.pt'
    if os.path.exists(checkpoint):
        model.load_state_dict(torch.load(checkpoint))
    torch.set_flush_denormal(True)
    train(model, records, int(steps), random)
    torch.save(model.state_dict(), checkpoint)
    with open(f'packages/{model.package}/src/weights/{network}.ts', 'w') as file:
        text = base64.b64encode(model.packed()).decode()
        file.write(f"/** Written by tools/train; see CREDITS.md. */\nexport const {network}Weights: string =\n  '{text}';\n")


if __name__ == '__main__':
    main(*sys.argv[1:])
