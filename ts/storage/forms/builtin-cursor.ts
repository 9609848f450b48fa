// A position in a built-in Set, kept by the built-in's own live iterator.

import { sameValueZero } from '../../base/builtins.js';
import { NONE } from '../slot.js';
import type { Cursor, Landing } from '../trail.js';

export class HeapCursor implements Cursor {
  readonly #set: Set<unknown>;
  readonly #iterator: Iterator<unknown>;

  constructor(set: Set<unknown>, passed: number = 0) {
    this.#set = set;
    this.#iterator = set.values();
    for (let i = 0; i < passed; i++) this.#iterator.next();
  }

  next(): unknown {
    const result = this.#iterator.next();
    return result.done ? NONE : result.value;
  }

  /** Uses the cursor up. O(n). */
  passed(): number {
    let passed = this.#set.size;
    while (!this.#iterator.next().done) passed--;
    return passed;
  }
}

/**
 * A walk may arrive long after the Set was made, and a built-in iterator cannot be copied. So one
 * cursor waits behind the original members. Those before it are the ones never removed since, and
 * matching them against the originals shows how many of them the walk has passed.
 */
export function heapLanding(set: Set<unknown>): Landing {
  const originals = [...set];
  let boundary = new HeapCursor(set, set.size);

  return (passed) => {
    const survivors = boundary.passed();
    boundary = new HeapCursor(set, survivors);

    const cursor = new HeapCursor(set);
    let matched = 0;
    let survivor = cursor.next();
    for (let i = 0; i < passed && matched < survivors; i++) {
      if (!sameValueZero(originals[i], survivor)) continue;
      matched++;
      survivor = cursor.next();
    }
    return new HeapCursor(set, matched);
  };
}
