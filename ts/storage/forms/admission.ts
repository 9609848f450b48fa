// Which collections, and which values, go into a native table.

import { isObject } from '../../base/builtins.js';
import { addonAvailable } from '../../native/addon.js';

/**
 * A table costs about 800 bytes before its members, and a lookup two to three times a Set's. Up to
 * 128 ints it could save as little as a sixth. The next one doubles a Set, to 2.7 times the table.
 */
export const TABLE_FROM = 128;

/** Below this a Map fits the cache, and a call into Rust costs more than its whole lookup. */
const MAP_TABLE_FROM = 2 ** 18;

// A table holds a copy of each string and bigint, which is a loss if the program keeps them too, as
// most do. So they are copied only for a set that is likely to be their one home.

/** The first size past 250,000 at which a Set's table is full. */
const SHORT_FROM = 2 ** 18;
/** Room for a UUID or a SHA-1 in hex. */
const MAX_SHORT_STRING = 40;
const SHORT_BIGINT_LIMIT = 2n ** 320n;

/** Long ones gain little, so they wait until the heap's limits are the greater danger. */
const LONG_FROM = 2 ** 21;
/** Bounds the cost of a lookup, which copies the string. */
const MAX_STRING = 2 ** 16;

/** The heap may have no room for so many, so a table of this size stays one whatever it holds. */
const STAYS_FROM = 2 ** 24;

/** Whether a table of `size` members takes the value itself. Any other is a guest: see guests.ts. */
export function isStorable(value: unknown, size: number = Infinity): boolean {
  if (typeof value === 'number') return true;
  if (typeof value === 'string') {
    return size >= SHORT_FROM && value.length <= (size < LONG_FROM ? MAX_SHORT_STRING : MAX_STRING);
  }
  if (typeof value === 'bigint') {
    const isShort = -SHORT_BIGINT_LIMIT < value && value < SHORT_BIGINT_LIMIT;
    return size >= (isShort ? SHORT_FROM : LONG_FROM);
  }
  return value === null || value === undefined || typeof value === 'boolean';
}

// A guest costs several times a Set's entry. A table is made with at most 1 guest in 128 members and
// given up past 1 in 32, so that a set near either share stays where it is.

interface Entries {
  readonly size: number;
  keys(): Iterable<unknown>;
  values(): Iterable<unknown>;
}

export function belongsInTable(set: Entries): boolean {
  return set.size >= TABLE_FROM && takesMost(set, set.size);
}

export function mapBelongsInTable(map: Entries): boolean {
  if (map.size < MAP_TABLE_FROM) return false;
  // An object is likely to hold its own key, as in a map from `x.id` to `x`.
  let objects = 0;
  for (const value of map.values()) if (isObject(value) && ++objects > map.size >> 3) break;
  return takesMost(map, objects > map.size >> 3 && map.size < LONG_FROM ? 0 : map.size);
}

/** A quarter of the size at which it moved in, so that a map on the border stays where it is. */
export function mapStaysInTable(size: number): boolean {
  return 4 * size > MAP_TABLE_FROM;
}

function takesMost(entries: Entries, asIfSize: number): boolean {
  let guestsLeft = entries.size >> 7;
  for (const key of entries.keys()) {
    if (!isStorable(key, asIfSize) && --guestsLeft < 0) return false;
  }
  return addonAvailable();
}

/** As `belongsInTable`, for a list that may have repeats, and only if it is all numbers. */
export function areManyNumbers(values: readonly unknown[]): boolean {
  if (values.length <= TABLE_FROM) return false;
  for (let i = 0; i < values.length; i++) if (typeof values[i] !== 'number') return false;
  return addonAvailable();
}

export function canHost(guests: number, size: number): boolean {
  return guests <= size >> 5 || size >= STAYS_FROM;
}
