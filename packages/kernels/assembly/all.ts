// Every kernel, for the tests that compare them with plain twins.
export { averageBlock, blendBlock, weightBlock } from './blocks';
export { deblockChromaHorizontal, deblockChromaVertical, deblockLumaHorizontal, deblockLumaVertical } from './deblock';
export { predictIntra4x4, predictIntra8x8 } from './intra-blocks';
export { predictIntra16x16, predictIntraChroma } from './intra-macroblock';
export { predictChroma, predictLuma } from './motion-compensation';
export { addBlock8x8, addPair, addResidual4x4, pairToResiduals } from './transform';
