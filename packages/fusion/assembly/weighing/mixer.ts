import { NODES } from '../features';
import { MAX_HYPOTHESES } from '../hypotheses/hypothesis';
import { lanesAt, setLanes } from '@framemend/kernels/assembly/lanes';
import { reserve } from '../memory';
import { Evidence } from './evidence';
import { quantise } from '@framemend/kernels/assembly/fixed-point';
import { Layer, outputAt, rectify } from './network';
import { Weights } from './weights';

/**
 * The network that weighs hypotheses. It sees each with the hole's features, then again with the strongest response
 * among its rivals, and scores it at the four 4x4 blocks of each quadrant.
 */
@unmanaged
export class Mixer {
  private readonly hole: Layer;
  private readonly first: Layer;
  private readonly rivals: Layer;
  private readonly second: Layer;
  private readonly scores: Layer;
  /** What `first` makes of each hypothesis. */
  private readonly responses: usize;

  /** `layers` holds the five, one after another. */
  constructor(layers: usize) {
    const hole = new Layer(layers);
    const first = new Layer(hole.end);
    const rivals = new Layer(first.end);
    const second = new Layer(rivals.end);
    this.hole = hole;
    this.first = first;
    this.rivals = rivals;
    this.second = second;
    this.scores = new Layer(second.end);
    this.responses = reserve(MAX_HYPOTHESES * first.outputs * 8);
  }

  weigh(evidence: Evidence, weights: Weights): void {
    const hole = this.hole;
    const first = this.first;
    const rivals = this.rivals;
    const scores = this.scores;
    const width = first.outputs;
    const pooled = rivals.values;
    const count = evidence.count;

    quantise(evidence.hole, hole.inputs, hole.values);
    const fromHole = hole.apply(hole.values, hole.biases);
    memory.fill(pooled, 0, width * 8);
    for (let index = 0; index < count; index++) {
      const response = this.responses + index * width * 8;
      quantise(evidence.featuresOf(index), first.inputs, first.values);
      rectify(first.apply(first.values, fromHole), width, response);
      for (let pair = 0; pair < width >> 1; pair++) {
        setLanes(pooled, pair, i16x8.max_s(lanesAt(pooled, pair), lanesAt(response, pair)));
      }
    }

    const fromRivals = rivals.apply(pooled, rivals.biases);
    for (let index = 0; index < count; index++) {
      rectify(this.second.apply(this.responses + index * width * 8, fromRivals), scores.inputs, scores.values);
      const sums = scores.apply(scores.values, scores.biases);
      const nodes = weights.nodesOf(index);
      for (let node = 0; node < NODES; node++) setLanes(nodes, node, outputAt(sums, node));
    }
    weights.count = count;
    weights.softmax();
    weights.prune();
  }
}
