// A typed handle on one ordered hash set of the Rust core.

import { addon } from './addon.js';
import type { Combination, Comparison, Modification, Owner } from './addon.js';
import {
  ANSWER,
  BATCH,
  COUNT,
  FIRST,
  HANDLE,
  MAX_BATCH,
  POSITION,
  SECOND,
  THIRD,
} from './block.js';
import {
  ask,
  block,
  handleOf,
  pack,
  putHandle,
  putOperand,
  takeBatch,
  type Batch,
} from './block.js';
import { NO_KEY, drain, enqueue, extendRun } from './queue.js';

const NO_HANDLE = 0;
const UNKNOWN = -1;

// An owner's own 500 bytes wait for its finalizer, and so for the event loop. Reusing owners keeps
// memory flat in a synchronous loop that fills and empties sets.
const MAX_SPARE_OWNERS = 256;
const spareOwners: [quiet: Owner[], reporting: Owner[]] = [[], []];

export class Table {
  /** The table lives as long as this object does. */
  readonly #owner: Owner;
  #handle: number;
  /** UNKNOWN from when the queue is opened for this table until it is next drained. */
  #size = 0;

  constructor(reports: boolean) {
    this.#owner = spareOwners[+reports].pop() ?? new addon[reports ? 'NanoSet' : 'PicoSet']();
    this.#handle = handleOf(this.#owner);
  }

  get reports(): boolean {
    return this.#owner instanceof addon.NanoSet;
  }

  /** Runs the work that gives a new table its members, and frees the table if that fails. */
  fill(work: (handle: number) => void): this {
    try {
      work(this.handle);
    } catch (error) {
      this.free();
      throw error;
    }
    this.recount();
    return this;
  }

  get size(): number {
    if (this.#size === UNKNOWN) this.recount();
    return this.#size;
  }

  /** Every call gets the handle here before it writes to the block, and so sees what was queued. */
  private get handle(): number {
    if (this.#size === UNKNOWN) this.recount();
    return this.#handle;
  }

  private recount(): void {
    drain(this.#handle);
    this.#size = ask(this.#handle, addon.size) | 0;
  }

  has(value: unknown): boolean {
    putHandle(HANDLE, this.handle);
    putOperand(FIRST, value);
    addon.has(value);
    return block.words[ANSWER] === 1;
  }

  add(value: unknown): void {
    if (!enqueue(this.#handle, NO_KEY, value)) this.addNow(value);
  }

  private addNow(value: unknown): void {
    putHandle(HANDLE, this.handle);
    putOperand(FIRST, value);
    addon.add(value);
    this.#size += block.words[ANSWER] | 0;
    if (typeof value === 'number' && extendRun(this.#handle, NO_KEY)) this.#size = UNKNOWN;
  }

  /**
   * Adds one batch of elements, up to the first that is no number. Returns how many it took.
   * Reading an element must run none of the program's code.
   */
  addNumbers(list: ArrayLike<unknown>, from: number, end: number): number {
    const { handle } = this;
    let count = 0;
    for (; count < MAX_BATCH && from + count < end; count++) {
      const value = list[from + count];
      if (typeof value !== 'number') break;
      block.words[BATCH + count] = value;
    }
    return count > 0 ? this.addBatch(handle, count, 0) : 0;
  }

  /** As `addNumbers`, for the elements of a typed array of bigints. */
  addBigints(list: ArrayLike<bigint>, from: number, end: number, signed: boolean): number {
    const { handle } = this;
    const words = new BigInt64Array(block.words.buffer, block.words.byteOffset);
    const count = Math.min(end - from, MAX_BATCH);
    for (let i = 0; i < count; i++) words[BATCH + i] = list[from + i];
    return this.addBatch(handle, count, signed ? 1 : 2);
  }

  private addBatch(handle: number, count: number, kind: number): number {
    block.words[COUNT] = count;
    block.words[FIRST] = kind;
    this.#size = UNKNOWN;
    ask(handle, addon.addNumbers);
    return count;
  }

  /** Returns -1 if it was absent. Otherwise twice its slot, plus 1 if the table is now sparse. */
  remove(value: unknown): number {
    putHandle(HANDLE, this.handle);
    putOperand(FIRST, value);
    addon.remove(value);
    const answer = block.words[ANSWER];
    if (answer >= 0) this.#size--;
    return answer;
  }

  /** Whether removals have left enough holes to pay for a `compact`. */
  isSparse(): boolean {
    return ask(this.handle, addon.isSparse) === 1;
  }

  compact(): void {
    ask(this.handle, addon.compact);
  }

  /** Members and holes together. */
  slots(): number {
    return ask(this.handle, addon.slots);
  }

  /** No string in the table has more characters. */
  longest(): number {
    return ask(this.handle, addon.longest);
  }

  /** One bit a slot, set for each hole. */
  holes(): Uint32Array {
    const holes = new Uint32Array(2 * Math.ceil(this.slots() / 64));
    const { buffer, byteOffset } = block.words;
    for (let word = 0; word * 2 < holes.length; word += MAX_BATCH) {
      block.words[POSITION] = word;
      const count = ask(this.handle, addon.readHoles);
      holes.set(new Uint32Array(buffer, byteOffset + BATCH * 8, count * 2), word * 2);
    }
    return holes;
  }

  /** Reads up to `count` slots, from the first member at or after `from`. */
  read(from: number, count: number, batch: Batch, hole: unknown): void {
    putHandle(HANDLE, this.handle);
    block.words[POSITION] = from;
    block.words[COUNT] = count;
    takeBatch(batch, addon.read(undefined, pack), hole);
  }

  /**
   * Lends out the members in batches, if the table has only ever held ints. Returns whether it did.
   * `visit` must not use the block.
   */
  eachInts(visit: (ints: Float64Array) => void): boolean {
    const slots = this.slots();
    ask(this.handle, addon.room);
    if (block.words[THIRD] !== 1) return false;
    for (let slot = 0; slot < slots; slot = block.words[POSITION] + block.words[ANSWER]) {
      block.words[POSITION] = slot;
      block.words[COUNT] = MAX_BATCH;
      const length = ask(this.handle, addon.read as () => void);
      const batch = block.words.subarray(BATCH, BATCH + length);
      visit(slots === this.size ? batch : batch.filter((int) => !Object.is(int, -0)));
    }
    return true;
  }

  copy(reports: boolean): Table {
    return new Table(reports).fill((target) => this.apply(addon.copy, target, this));
  }

  combine(operation: Combination, other: Table): Table {
    return new Table(this.reports).fill((target) => this.apply(addon[operation], target, other));
  }

  private apply(operation: () => void, target: number, other: Table): void {
    const [left, right] = [this.handle, other.handle];
    putHandle(FIRST, left);
    putHandle(SECOND, right);
    ask(target, operation);
  }

  compare(operation: Comparison, other: Table): boolean {
    return this.askAbout(other, addon[operation]) === 1;
  }

  modify(operation: Modification, other: Table): void {
    try {
      this.askAbout(other, addon[operation]);
    } finally {
      this.recount();
    }
  }

  private askAbout(other: Table, operation: () => void): number {
    const { handle } = this;
    putHandle(FIRST, other.handle);
    return ask(handle, operation);
  }

  bytes(): number {
    return ask(this.handle, addon.bytes);
  }

  free(): void {
    ask(this.handle, addon.clear);
    // The owner will serve another set. A stray use of this object must fail rather than reach it.
    this.#handle = NO_HANDLE;
    const spare = spareOwners[+this.reports];
    if (spare.length < MAX_SPARE_OWNERS) spare.push(this.#owner);
  }
}
