// The Rust addon: its interface, and its loading at first need.

import { loadAddon } from '#host';
import { BLOCK_WORDS, useBlock, type Pack } from './block.js';

export type Combination = 'union' | 'intersection' | 'difference' | 'symmetricDifference';
export type Comparison = 'isSubsetOf' | 'isSupersetOf' | 'isDisjointFrom';
export type Modification =
  'update' | 'intersectionUpdate' | 'differenceUpdate' | 'symmetricDifferenceUpdate';

/** An instance of one of the addon's classes. */
export interface Owner {
  readonly handle: number;
}

type Plain =
  | Combination
  | Comparison
  | Modification
  | ('addNumbers' | 'clear' | 'compact' | 'size' | 'slots' | 'isSparse' | 'readHoles')
  | ('room' | 'longest' | 'exists' | 'copy' | 'bytes')
  | ('mapAddPairs' | 'mapClear' | 'mapCounts');

/**
 * Each function is documented in src/binding. Operands and results go through the block, and an
 * argument is read only for a value that does not fit there.
 */
export interface Addon
  extends Record<'NanoSet' | 'PicoSet' | 'SetMap', new () => Owner>, Record<Plain, () => void> {
  has(value: unknown): void;
  add(value: unknown): void;
  remove(value: unknown): void;
  read(unused: undefined, pack: Pack): unknown[] | undefined;
  mapHas(key: unknown, member: unknown): void;
  mapAdd(key: unknown, member: unknown): void;
  mapAddNumbers(key: unknown): void;
  mapRoom(key: unknown): void;
  mapRemove(key: unknown, member: unknown): void;
  mapRemoveKey(key: unknown): void;
  mapUnwatch(key: unknown): void;
  mapSizeAt(key: unknown): void;
  mapReadKeys(unused: undefined, pack: Pack): unknown[] | undefined;
  mapReadMembers(key: unknown, pack: Pack): unknown[] | undefined;
  mapAlgebra(key: unknown, otherKey: unknown): void;
  connect(block: Float64Array): Float64Array;
  usage(): { tables: number; bytes: number; reportedBytes: number };
}

/** Gets its functions once `addonAvailable` has returned true. */
export const addon = {} as Addon;
let available: boolean | undefined;

export function addonAvailable(): boolean {
  return (available ??= load());
}

function load(): boolean {
  return loadAddon(connect as (loaded: unknown) => void) !== undefined;
}

function connect(loaded: Addon): void {
  useBlock(loaded.connect(new Float64Array(new SharedArrayBuffer(BLOCK_WORDS * 8))));
  // V8 treats the functions of a constant's prototype as constants too.
  Object.setPrototypeOf(addon, { ...loaded });
}
