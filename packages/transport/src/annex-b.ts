import { InputError, type NalUnit } from '@framemend/bitstream-model';
import { chunksOf, type ByteSource } from './bytes.js';
import { MAX_UNIT_BYTES, inMebibytes } from './limits.js';
import { UnitSplitter } from './unit-splitter.js';

/** The NAL units of a bare byte stream (Annex B), in batches. `demux` also recognises containers and other codecs. */
export async function* readAnnexB(source: ByteSource): AsyncGenerator<readonly NalUnit[]> {
  const splitter = new UnitSplitter(false);
  let begun = false;
  for await (const chunk of chunksOf(source)) {
    splitter.push(chunk);
    const units = splitter.take();
    begun ||= units.length > 0;
    if (units.length > 0) yield units;
    if (!begun && splitter.strayBytes > MAX_UNIT_BYTES) {
      throw new InputError(`not H.264: the first ${inMebibytes(MAX_UNIT_BYTES)} hold no start code`);
    }
  }
  splitter.close();
  yield splitter.take();
}
