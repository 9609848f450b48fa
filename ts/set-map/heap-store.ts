// The pairs in a built-in Map of Sets, for when there is no addon.

import { BuiltinMap, BuiltinSet } from '../base/builtins.js';
import {
  MAP_ENTRY_BYTES,
  SET_ENTRY_BYTES,
  capacityFor,
  hashTableBytes,
} from '../storage/forms/builtin-form.js';
import { NONE } from '../storage/slot.js';
import { Store, type Reader } from './store.js';

export class HeapStore extends Store {
  readonly #sets = new BuiltinMap<unknown, Set<unknown>>();
  #pairCount = 0;

  get size(): number {
    return this.#sets.size;
  }

  get pairCount(): number {
    return this.#pairCount;
  }

  sizeAt(key: unknown): number {
    return this.#sets.get(key)?.size ?? 0;
  }

  has(key: unknown, member: unknown): boolean {
    return this.#sets.get(key)?.has(member) === true;
  }

  protected insert(key: unknown, member: unknown): void {
    const set = this.#sets.get(key);
    if (set?.has(member)) return;
    if (set === undefined) this.#sets.set(key, new BuiltinSet([member]));
    else set.add(member);
    this.#pairCount++;
  }

  addNumbers(pairs: Float64Array): void {
    for (let i = 0; i < pairs.length; i += 2) this.insert(pairs[i], pairs[i + 1]);
  }

  remove(key: unknown, member: unknown): boolean {
    const set = this.#sets.get(key);
    if (!set?.delete(member)) return false;
    if (set.size === 0) this.#sets.delete(key);
    this.#pairCount--;
    return true;
  }

  removeKey(key: unknown): boolean {
    this.#pairCount -= this.sizeAt(key);
    return this.#sets.delete(key);
  }

  clear(): void {
    this.#sets.clear();
    this.#pairCount = 0;
  }

  keys(): Reader {
    const iterator = this.#sets.keys();
    return { next: () => valueOf(iterator.next()), close(): void {}, suspend(): void {} };
  }

  members(key: unknown): Reader {
    let set: Set<unknown> | undefined;
    let iterator: Iterator<unknown>;
    const next = (): unknown => {
      const present = this.#sets.get(key);
      if (present === undefined) return NONE;
      // A key that was emptied and refilled has a new Set.
      if (present !== set) iterator = (set = present).values();
      return valueOf(iterator.next());
    };
    return { next, close(): void {}, suspend(): void {} };
  }

  /** O(keys). */
  bytes(): { heap: number; native: number } {
    let heap = 80 + hashTableBytes(capacityFor(this.size), MAP_ENTRY_BYTES);
    for (const { size } of this.#sets.values())
      heap += hashTableBytes(capacityFor(size), SET_ENTRY_BYTES);
    return { heap, native: 0 };
  }
}

function valueOf(result: IteratorResult<unknown>): unknown {
  return result.done ? NONE : result.value;
}
