// Which sets, and which values, go into a native table.

import { addonAvailable } from '../../native/addon.js';

/**
 * A table costs about 800 bytes before its members, and a lookup two to three times a Set's. Up to
 * 128 ints it could save as little as a sixth. The next one doubles a Set, to 2.7 times the table.
 */
const TABLE_FROM = 128;

/** Room for a UUID or a SHA-1 in hex. A longer string is likely to be held elsewhere too. */
export const MAX_STRING = 40;

/**
 * Strings that many sets share would be copied into each table. At this length a member takes
 * 30 bytes there, and 20 to 40 in a Set. Longer ones are copied only for a very large set.
 */
const MAX_SHARED_STRING = 16;
const UNSHARED_FROM = 2 ** 16;

/** A Set can hold no more, so a table of this size stays one whatever it holds. */
const BUILTIN_LIMIT = 2 ** 24;

/** Whether a table can hold the value itself. Any other is a guest: see guests.ts. */
export function isStorable(value: unknown, maxString: number = MAX_STRING): boolean {
  if (typeof value === 'number') return true;
  if (typeof value === 'string') return value.length <= maxString;
  if (typeof value === 'object') return value === null;
  return typeof value !== 'function' && typeof value !== 'symbol';
}

// A guest costs several times a Set's entry. A table is made with at most 1 guest in 128 members and
// given up past 1 in 32, so that a set near either share stays where it is.

export function belongsInTable(members: ReadonlySet<unknown>): boolean {
  if (members.size < TABLE_FROM) return false;
  const maxString = members.size < UNSHARED_FROM ? MAX_SHARED_STRING : MAX_STRING;
  let guestsLeft = members.size >> 7;
  for (const member of members) {
    if (!isStorable(member, maxString) && --guestsLeft < 0) return false;
  }
  return addonAvailable();
}

export function canHost(guests: number, size: number): boolean {
  return guests <= size >> 5 || size >= BUILTIN_LIMIT;
}
