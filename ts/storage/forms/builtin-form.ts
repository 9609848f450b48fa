// Members in a built-in Set: objects, symbols and long strings, and sets too small for a table.

import { BuiltinSet } from '../../base/builtins.js';
import { HeapCursor, heapLanding } from './builtin-cursor.js';
import type { Cursor, Landing } from '../trail.js';
import { belongsInTable } from './admission.js';
import { FEW_MAX } from './few.js';
import { Large } from './large-form.js';

/** Half the size at which it left the array, so that a set on the border stays where it is. */
const SHRINK_AT = FEW_MAX / 2;

/** What V8 allocates for a Set with room for `capacity` entries, or a Map with 28 an entry. */
export function hashTableBytes(capacity: number, entryBytes: number): number {
  return 72 + capacity * entryBytes;
}

export function capacityFor(size: number): number {
  return 2 ** (32 - Math.clz32(Math.max(size, 4) - 1));
}

export class HeapForm extends Large {
  readonly #set: Set<unknown>;
  // These two follow V8's own table. They give its size, and the moments when it is rebuilt: that
  // costs O(n) anyway, so it is when we consider moving to a native table.
  #capacity: number;
  /** The size at which the table is full: deleted entries keep their place. */
  #fullAt: number;
  /** Waits after the last known first member. A new iterator would cross every deleted entry. */
  #head: Iterator<unknown> | undefined;

  constructor(members: unknown[]) {
    super(members[0]);
    this.#set = new BuiltinSet(members);
    this.#capacity = this.#fullAt = capacityFor(members.length);
  }

  get size(): number {
    return this.#set.size;
  }

  has(value: unknown): boolean {
    return this.#set.has(value);
  }

  add(value: unknown): boolean {
    if (this.#set.size === this.#fullAt) return this.addWhenFull(value);
    this.#set.add(value);
    return true;
  }

  private addWhenFull(value: unknown): boolean {
    if (this.#set.has(value)) return true;
    if (belongsInTable(this.#set)) return false;
    const mostlyDeleted = this.#set.size <= this.#capacity / 2;
    this.#set.add(value);
    this.rebuilt(mostlyDeleted ? this.#capacity : this.#capacity * 2);
    return true;
  }

  protected remove(value: unknown): boolean {
    if (!this.#set.delete(value)) return false;
    this.#fullAt--;
    if (this.#set.size < this.#capacity >> 2) this.rebuilt(this.#capacity >> 1);
    return true;
  }

  private rebuilt(capacity: number): void {
    this.#capacity = this.#fullAt = capacity;
    // It would keep the old table alive.
    this.#head = undefined;
  }

  protected findFirst(): unknown {
    return (this.#head ??= this.#set.values()).next().value;
  }

  suitsItsMembers(): boolean {
    return this.#set.size > SHRINK_AT;
  }

  toArray(): unknown[] {
    return [...this.#set];
  }

  cursor(passed: number): Cursor {
    return new HeapCursor(this.#set, passed);
  }

  landing(): Landing {
    return heapLanding(this.#set);
  }

  clear(): void {
    this.#head = undefined;
    this.#set.clear();
  }

  /** Cursors count what is left in the Set, which goes when they do. */
  retire(): void {
    this.#head = undefined;
  }

  heapBytes(): number {
    return 64 + hashTableBytes(this.#capacity, 20);
  }

  nativeBytes(): number {
    return 0;
  }
}
