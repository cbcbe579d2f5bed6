/** The values of nal_unit_type (table 7-1) that a transport needs to tell apart. */
export const NalType = { slice: 1, idrSlice: 5, sps: 7, sliceExtension: 20 } as const;

export const nalType = (header: number): number => header & 0x1f;

export function isSlice(header: number): boolean {
  const type = nalType(header);
  return type === NalType.slice || type === NalType.idrSlice || type === NalType.sliceExtension;
}

const PROFILES = [44, 66, 77, 83, 86, 88, 100, 110, 118, 122, 128, 134, 135, 138, 139, 144, 244];

/** Whether `unit` begins as a sequence parameter set does (7.3.2.1.1). */
export function isSps(unit: Uint8Array): boolean {
  return unit.length > 4 && (unit[0] & 0x9f) === NalType.sps && PROFILES.includes(unit[1]);
}
