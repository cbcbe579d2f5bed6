// A third party's strategy, type-checked against the published registry.
import { createRegistry, defineClassifier, defineStrategy } from '@framemend/registry';

const grey = defineStrategy({
  name: 'grey',
  summary: 'Paints the luma of a hole one shade',
  parameters: { level: { type: 'integer', default: 128, summary: 'the shade' } },
  conceal({ scene, mbX, mbY }, { level }) {
    const [{ data, stride }] = scene.picture.planes;
    for (let y = 16 * mbY; y < 16 * mbY + 16; y++) data.fill(level, y * stride + 16 * mbX, y * stride + 16 * mbX + 16);
    return true;
  },
});
const allIntra = defineClassifier({ name: 'all-intra', summary: 'One class', parameters: {}, classify: () => 'intra' });
const registry = createRegistry(allIntra).with(grey);

registry.configure({ intra: [{ use: 'grey', level: 100 }] });
// @ts-expect-error: there is no such strategy
registry.configure({ intra: [{ use: 'gray' }] });
// @ts-expect-error: there is no such parameter
registry.configure({ intra: [{ use: 'grey', shade: 100 }] });
