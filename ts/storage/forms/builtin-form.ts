// Entries in a built-in Set or Map: what the two have in common.

import { sameValueZero } from '../../base/builtins.js';
import { NONE } from '../slot.js';
import { builtinLanding } from './builtin-cursor.js';
import { Large, type Cursor } from './large-form.js';

export const SET_ENTRY_BYTES = 20;
export const MAP_ENTRY_BYTES = 28;

/** What V8 allocates for a Set or Map with room for `capacity` entries. */
export function hashTableBytes(capacity: number, entryBytes: number): number {
  return 72 + capacity * entryBytes;
}

export function capacityFor(size: number): number {
  return 2 ** (32 - Math.clz32(Math.max(size, 4) - 1));
}

export abstract class BuiltinForm<T extends Set<unknown> | Map<unknown, unknown>> extends Large {
  declare readonly members: T;
  // These two follow V8's own table. They give its size, and the moments when it is rebuilt: that
  // costs O(n) anyway, so it is when a set considers moving to a native table.
  #capacity: number;
  /** The size at which the table is full: deleted entries keep their place. */
  #fullAt: number;
  /** Waits after the last known first key. A new iterator would cross every deleted entry. */
  #head: { readonly keys: Iterator<unknown>; key: unknown } | undefined;

  constructor(members: T) {
    super();
    this.members = members;
    this.#capacity = this.#fullAt = capacityFor(members.size);
  }

  protected get fullAt(): number {
    return this.#fullAt;
  }

  /** Call after a key has been added to a full table. */
  protected outgrown(): void {
    const mostlyDeleted = this.#fullAt <= this.#capacity / 2;
    this.rebuilt(mostlyDeleted ? this.#capacity : this.#capacity * 2);
  }

  delete(key: unknown): boolean {
    if (this.#head !== undefined && sameValueZero(this.#head.key, key)) this.#head.key = NONE;
    if (!this.members.delete(key)) return false;
    this.#fullAt--;
    if (this.size < this.#capacity >> 2) this.rebuilt(this.#capacity >> 1);
    return true;
  }

  private rebuilt(capacity: number): void {
    this.#capacity = this.#fullAt = capacity;
    // It would keep the old table alive.
    this.#head = undefined;
  }

  first(): unknown {
    const head = (this.#head ??= { keys: this.members.keys(), key: NONE });
    if (head.key === NONE) head.key = head.keys.next().value;
    return head.key;
  }

  landing(): (passed: number) => Cursor {
    return builtinLanding(this.members, (passed) => this.cursor(passed));
  }

  protected release(keepPositions: boolean): void {
    this.#head = undefined;
    if (!keepPositions) this.members.clear();
  }

  protected bytes(entryBytes: number): number {
    return 72 + hashTableBytes(this.#capacity, entryBytes);
  }

  nativeBytes(): number {
    return 0;
  }
}
