// Built-in Sets or Maps, end to end, for more entries than one holds. Only the last takes new keys,
// which keeps the order.

import { BuiltinMap, BuiltinSet } from './builtins.js';

/** V8 refuses a new key when a table of 2^24 is full, unless half of that is deleted entries. */
export const PART_LIMIT = 2 ** 23;

export type Part = Set<unknown> | Map<unknown, unknown>;

export class Chain {
  /** No part is empty, but perhaps the last. */
  readonly parts: Part[];
  /** Stays when a part is dropped, for the iterators that are still in it. */
  readonly #after = new WeakMap<Part, Part>();

  constructor(...parts: Part[]) {
    this.parts = parts;
    parts.forEach((part, i) => i > 0 && this.#after.set(parts[i - 1], part));
  }

  get size(): number {
    let size = 0;
    for (let i = 0; i < this.parts.length; i++) size += this.parts[i].size;
    return size;
  }

  /** The only part that may have the key. */
  private partOf(key: unknown): Part {
    const { parts } = this;
    let i = 0;
    while (i < parts.length - 1 && !parts[i].has(key)) i++;
    return parts[i];
  }

  private partFor(key: unknown): Part {
    const part = this.partOf(key);
    if (part.size < PART_LIMIT || part.has(key)) return part;
    const next = part instanceof BuiltinMap ? new BuiltinMap() : new BuiltinSet();
    this.#after.set(part, next);
    this.parts.push(next);
    return next;
  }

  has(key: unknown): boolean {
    return this.partOf(key).has(key);
  }

  get(key: unknown): unknown {
    return (this.partOf(key) as Map<unknown, unknown>).get(key);
  }

  add(key: unknown): void {
    (this.partFor(key) as Set<unknown>).add(key);
  }

  set(key: unknown, value: unknown): void {
    (this.partFor(key) as Map<unknown, unknown>).set(key, value);
  }

  delete(key: unknown): boolean {
    const part = this.partOf(key);
    if (!part.delete(key)) return false;
    if (part.size === 0 && part !== this.parts.at(-1))
      this.parts.splice(this.parts.indexOf(part), 1);
    return true;
  }

  clear(): void {
    for (const part of this.parts) part.clear();
    this.parts.splice(0, this.parts.length - 1);
  }

  /** A live iterator. With `past`, it starts after that part. */
  *keys(past?: Part): IterableIterator<unknown> {
    for (let part = this.after(past); part; part = this.after(part)) yield* part.keys();
  }

  *values(past?: Part): IterableIterator<unknown> {
    for (let part = this.after(past); part; part = this.after(part)) yield* part.values();
  }

  private after(part: Part | undefined): Part | undefined {
    return part === undefined ? this.parts[0] : this.#after.get(part);
  }
}

export function copyOf(part: Part): Part {
  return part instanceof BuiltinMap ? new BuiltinMap(part) : new BuiltinSet(part);
}
