// What reading and writing a transport stream (H.222.0) have in common.
export const SYNC_BYTE = 0x47;
export const PACKET_BYTES = 188;
export const PAT_PID = 0;

const CRC_POLYNOMIAL = 0x04c11db7;

/** The CRC of H.222.0 annex A, which is zero over an intact section. */
export function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ ((crc >> 31) & CRC_POLYNOMIAL);
  }
  return crc;
}
