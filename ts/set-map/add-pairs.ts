// Adding many pairs, with numbers in batches.

import { typedArray } from '../base/builtins.js';
import { describe } from '../base/errors.js';
import { MAX_BATCH } from '../native/block.js';
import { expectPair, type Store } from './store.js';

/** Collects pairs, and passes them on in order. Call `flush` at the end. */
export class PairWriter {
  readonly #store: Store;
  readonly #numbers = new Float64Array(MAX_BATCH);
  #length = 0;

  constructor(store: Store) {
    this.#store = store;
  }

  add(key: unknown, member: unknown): void {
    if (typeof key === 'number' && typeof member === 'number') {
      this.#numbers[this.#length++] = key;
      this.#numbers[this.#length++] = member;
      if (this.#length === MAX_BATCH) this.flush();
    } else {
      this.flush();
      this.#store.add(key, member);
    }
  }

  flush(): void {
    const length = this.#length;
    this.#length = 0;
    if (length > 0) this.#store.addNumbers(this.#numbers.subarray(0, length));
  }
}

function lengthOf(list: unknown): number {
  if (Array.isArray(list)) return list.length;
  if (Reflect.get(typedArray, Symbol.toStringTag, list))
    return Reflect.get(typedArray, 'length', list);
  throw new TypeError(`addPairs needs arrays or typed arrays, but got ${describe(list)}`);
}

export function addPairs(
  store: Store,
  keys: ArrayLike<unknown>,
  members: ArrayLike<unknown>,
): void {
  const [length, otherLength] = [lengthOf(keys), lengthOf(members)];
  if (length !== otherLength)
    throw new RangeError(`addPairs got ${length} keys, but ${otherLength} members`);
  if (Array.isArray(keys) || Array.isArray(members)) {
    for (let i = 0; i < length; i++) expectPair(keys[i], members[i]);
  }
  const writer = new PairWriter(store);
  for (let i = 0; i < length; i++) writer.add(keys[i], members[i]);
  writer.flush();
}
