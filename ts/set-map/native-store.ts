// The pairs in the Rust core.

import { isPlainValue } from '../base/builtins.js';
import { addon, type Combination, type Comparison, type Owner } from '../native/addon.js';
import {
  ANSWER,
  BATCH,
  COUNT,
  FIRST,
  FOURTH,
  HANDLE,
  POSITION,
  SECOND,
  THIRD,
} from '../native/block.js';
import { ask, block, handleOf, pack, putHandle, putOperand, takeBatch } from '../native/block.js';
import { drain, enqueue, extendRun } from '../native/queue.js';
import { Table } from '../native/table.js';
import { blank } from '../storage/forms/few.js';
import type { Home } from '../storage/forms/large-form.js';
import { TableForm } from '../storage/forms/table-form.js';
import { NONE } from '../storage/slot.js';
import { NativeReader, type Readable } from './native-reader.js';
import { Store, type Reader } from './store.js';

/** In the order in which src/binding/set_map.rs numbers them. */
export const COMBINATIONS = ['union', 'intersection', 'difference', 'symmetricDifference'] as const;
export const COMPARISONS = ['isSubsetOf', 'isSupersetOf', 'isDisjointFrom'] as const;

export class NativeStore extends Store implements Readable {
  /** The pairs live as long as this object does. */
  readonly #owner: Owner = new addon.SetMap();
  readonly #handle = handleOf(this.#owner);
  #version = 0;
  #hasQueued = false;

  /** Every call gets the handle here before it writes to the block, and so sees what was queued. */
  private get handle(): number {
    if (this.#hasQueued) {
      drain(this.#handle);
      this.#hasQueued = false;
    }
    return this.#handle;
  }

  get version(): number {
    return this.#version;
  }

  get size(): number {
    return ask(this.handle, addon.mapCounts);
  }

  get pairCount(): number {
    ask(this.handle, addon.mapCounts);
    return block.words[THIRD];
  }

  /** Returns false for a key that cannot be there. */
  private putKey(key: unknown): boolean {
    if (!isPlainValue(key)) return false;
    putHandle(HANDLE, this.handle);
    putOperand(FIRST, key);
    return true;
  }

  private putPair(key: unknown, member: unknown): boolean {
    if (!isPlainValue(member) || !this.putKey(key)) return false;
    putOperand(SECOND, member);
    return true;
  }

  sizeAt(key: unknown): number {
    if (!this.putKey(key)) return 0;
    addon.mapSizeAt(key);
    return block.words[ANSWER] | 0;
  }

  has(key: unknown, member: unknown): boolean {
    if (!this.putPair(key, member)) return false;
    addon.mapHas(key, member);
    return block.words[ANSWER] === 1;
  }

  protected insert(key: unknown, member: unknown): void {
    if (enqueue(this.#handle, key, member)) return;
    this.putPair(key, member);
    addon.mapAdd(key, member);
    if (typeof member === 'number') this.#hasQueued = extendRun(this.#handle, key);
  }

  addNumbers(pairs: Float64Array): void {
    const { handle } = this;
    for (let i = 0; i < pairs.length; i++) block.words[BATCH + i] = pairs[i];
    block.words[COUNT] = pairs.length;
    ask(handle, addon.mapAddPairs);
  }

  remove(key: unknown, member: unknown): boolean {
    if (!this.putPair(key, member)) return false;
    addon.mapRemove(key, member);
    this.#version += block.words[ANSWER];
    return block.words[ANSWER] === 1;
  }

  removeKey(key: unknown): boolean {
    if (!this.putKey(key)) return false;
    addon.mapRemoveKey(key);
    this.#version += block.words[ANSWER];
    return block.words[ANSWER] === 1;
  }

  clear(): void {
    this.#version++;
    ask(this.handle, addon.mapClear);
  }

  keys(): Reader {
    return new NativeReader(this, NONE);
  }

  members(key: unknown): Reader {
    return new NativeReader(this, key);
  }

  read(key: unknown, count: number, reader: NativeReader): void {
    if (!this.putKey(key === NONE ? 0 : key)) return;
    block.words[POSITION] = reader.start;
    block.words[THIRD] = reader.life;
    block.words[COUNT] = count;
    const others =
      key === NONE ? addon.mapReadKeys(undefined, pack) : addon.mapReadMembers(key, pack);
    const length = block.words[ANSWER] | 0;
    if (length === 0) return;
    if (reader.values.length < length) reader.values = blank(length);
    reader.life = block.words[THIRD];
    takeBatch(reader, others, NONE);
  }

  unwatch(key: unknown, life: number): void {
    this.putKey(key);
    block.words[THIRD] = life;
    addon.mapUnwatch(key);
  }

  copyOf(key: unknown): Home {
    return new TableForm(
      isPlainValue(key) ? this.combine('union', key, this, key) : new Table(true),
    );
  }

  /** Both keys must be plain values. */
  combine(operation: Combination, key: unknown, other: NativeStore, otherKey: unknown): Table {
    return new Table(true).fill((target) =>
      this.apply(COMBINATIONS.indexOf(operation), key, other, otherKey, target),
    );
  }

  compare(operation: Comparison, key: unknown, other: NativeStore, otherKey: unknown): boolean {
    this.apply(COMBINATIONS.length + COMPARISONS.indexOf(operation), key, other, otherKey);
    return block.words[ANSWER] === 1;
  }

  private apply(
    operation: number,
    key: unknown,
    other: NativeStore,
    otherKey: unknown,
    target: number = 0,
  ): void {
    const otherHandle = other.handle;
    this.putPair(key, otherKey);
    putHandle(THIRD, otherHandle);
    putHandle(FOURTH, target);
    block.words[POSITION] = operation;
    addon.mapAlgebra(key, otherKey);
  }

  bytes(): { heap: number; native: number } {
    return { heap: 240, native: ask(this.handle, addon.bytes) };
  }
}
