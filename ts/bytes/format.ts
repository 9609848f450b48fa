// The saved format's constants and its checksum. docs/format.md specifies it.

import { fastCrc32 } from '#host';

export const MAGIC: readonly number[] = [0x89, 0x4e, 0x53, 0x54];
export const VERSION = 1;

export const VERSION_AT = 4;
export const CONTENT_AT = 6;
export const LENGTH_AT = 8;
export const HEADER_BYTES = 16;
export const CHECKSUM_BYTES = 4;

export type Content = typeof A_SET | typeof A_SET_MAP | typeof A_MAP;
export const A_SET = 1;
export const A_SET_MAP = 2;
export const A_MAP = 3;

// What a run of values holds.
export const END = 0;
export const INT = 1;
export const DOUBLE = 2;
export const LATIN1 = 3;
export const UTF16 = 4;
export const BIGINT = 5;
export const NEGATIVE_BIGINT = 6;
/** Their tags count up from FIRST_CONSTANT. */
export const CONSTANTS: readonly unknown[] = [false, true, null, undefined];
export const FIRST_CONSTANT = 7;
export const MAX_RUN = 255;

/** Node's takes less than 4 GiB at once. */
const MAX_CHUNK = 2 ** 30;

export function checksum(bytes: Uint8Array): number {
  const crc32 = fastCrc32() ?? plainCrc32;
  let sum = 0;
  // Deno 2.2 and 2.3 give a signed result.
  for (let at = 0; at < bytes.length; at += MAX_CHUNK)
    sum = crc32(bytes.subarray(at, at + MAX_CHUNK), sum) >>> 0;
  return sum;
}

let remainders: Int32Array | undefined;

function plainCrc32(bytes: Uint8Array, before: number): number {
  const table = (remainders ??= new Int32Array(256).map((_, byte) => {
    for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
    return byte;
  }));
  let sum = ~before;
  for (let i = 0; i < bytes.length; i++) sum = table[(sum ^ bytes[i]) & 0xff] ^ (sum >>> 8);
  return ~sum;
}
