// A user of the front door: type-checked against it, then run on the file that it is given.
import { builtIns, conceal, defineStrategy, type Frame } from 'framemend';
import { openInput } from 'framemend/node';

declare const process: { argv: string[] };

const decline = defineStrategy({ name: 'decline', summary: 'Fills nothing', parameters: {}, conceal: () => false });
const registry = builtIns.with(decline);
// @ts-expect-error: there is no such strategy
registry.configure({ default: [{ use: 'wagv' }] });
const pipelines = registry.configure({ default: [{ use: 'decline' }, { use: 'wavg' }] });

const input = await openInput(process.argv[2]);
const frames: Frame[] = [];
for await (const frame of conceal(input, { pipelines })) frames.push(frame);
input.close();
console.log(frames.length);
