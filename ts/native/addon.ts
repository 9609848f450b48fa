// The Rust addon: its interface, and its loading at first need.

import { loadAddon } from '#host';

export type Combination = 'union' | 'intersection' | 'difference' | 'symmetricDifference';
export type Comparison = 'isSubsetOf' | 'isSupersetOf' | 'isDisjointFrom';
export type Modification =
  'update' | 'intersectionUpdate' | 'differenceUpdate' | 'symmetricDifferenceUpdate';
export type NumberBlock = Float64Array | BigInt64Array | BigUint64Array;

/** An instance of one of the addon's classes. */
export interface Owner {
  readonly handle: number;
}

/** Each function is documented in src/binding. */
export interface Addon
  extends
    Record<'NanoSet' | 'PicoSet', new () => Owner>,
    Record<Combination, (target: number, left: number, right: number) => void>,
    Record<Comparison, (left: number, right: number) => boolean>,
    Record<Modification, (target: number, other: number) => void> {
  readonly version: string;
  has(handle: number, value: unknown): boolean;
  add(handle: number, value: unknown): boolean;
  addAll(handle: number, block: NumberBlock, count: number): void;
  remove(handle: number, value: unknown): number;
  clear(handle: number): void;
  size(handle: number): number;
  exists(handle: number): boolean;
  room(handle: number): number;
  holdsOnlyInts(handle: number): boolean;
  isSparse(handle: number): boolean;
  compact(handle: number): void;
  slots(handle: number): number;
  seek(handle: number, from: number): number;
  first(handle: number, from: number): unknown;
  read(
    handle: number,
    from: number,
    count: number,
    pack: (...values: unknown[]) => unknown[],
  ): unknown[];
  readNumbers(handle: number, from: number, into: Float64Array): number;
  readHoles(handle: number, into: Uint32Array): void;
  copy(target: number, source: number): void;
  bytes(handle: number): number;
  usage(): { tables: number; bytes: number; reportedBytes: number };
}

/** Set once `addonAvailable` has returned true. */
export let addon: Addon;
let tried = false;

export function addonAvailable(): boolean {
  if (!tried) {
    tried = true;
    const loaded = loadAddon() as Addon | undefined;
    // V8 keeps the original as a dictionary, which would cost a lookup for each call.
    if (loaded !== undefined) addon = { ...loaded };
  }
  return addon !== undefined;
}
