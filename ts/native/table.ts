// A typed handle on one ordered hash set of the Rust core.

import { addon } from './addon.js';
import type { Combination, Comparison, Modification, NumberBlock, Owner } from './addon.js';
import { drain, enqueue, extendRun } from './queue.js';

const NO_HANDLE = 0;
const UNKNOWN = -1;

// An owner's own 500 bytes wait for its finalizer, and so for the event loop. Reusing owners keeps
// memory flat in a synchronous loop that fills and empties sets.
const MAX_SPARE_OWNERS = 256;
const spareOwners: [quiet: Owner[], reporting: Owner[]] = [[], []];

const numbers = new Float64Array(256);
const pack = (...values: unknown[]): unknown[] => values;

export class Table {
  readonly reports: boolean;
  /** Whether removals have left enough holes to pay for a `compact`. */
  isSparse = false;
  /** The table lives as long as this object does. */
  readonly #owner: Owner;
  #handle: number;
  /** UNKNOWN from when the queue is opened for this table until it is next drained. */
  #size = 0;

  constructor(reports: boolean) {
    this.reports = reports;
    this.#owner = spareOwners[+reports].pop() ?? new addon[reports ? 'NanoSet' : 'PicoSet']();
    this.#handle = this.#owner.handle;
  }

  /** Runs the work that gives a new table its members, and frees the table if that fails. */
  fill(work: (handle: number) => void): this {
    try {
      work(this.handle);
    } catch (error) {
      this.free();
      throw error;
    }
    this.#size = addon.size(this.handle);
    return this;
  }

  get size(): number {
    if (this.#size === UNKNOWN) this.catchUp();
    return this.#size;
  }

  /** Every call to Rust gets the handle here, and so sees the numbers that were queued. */
  private get handle(): number {
    if (this.#size === UNKNOWN) this.catchUp();
    return this.#handle;
  }

  private catchUp(): void {
    drain(this.#handle);
    this.#size = addon.size(this.#handle);
  }

  has(value: unknown): boolean {
    return addon.has(this.handle, value);
  }

  add(value: unknown): void {
    if (enqueue(this.#handle, value)) return;
    if (addon.add(this.handle, value)) this.#size++;
    if (typeof value === 'number' && extendRun(this.#handle)) this.#size = UNKNOWN;
  }

  addNumbers(block: NumberBlock, count: number): void {
    try {
      addon.addAll(this.handle, block, count);
    } finally {
      this.#size = addon.size(this.handle);
    }
  }

  /** Returns the slot that the value was in, or -1. */
  remove(value: unknown): number {
    // One number for one crossing: twice the slot, plus 1 if the table is now sparse.
    const outcome = addon.remove(this.handle, value);
    if (outcome < 0) return -1;
    this.#size--;
    this.isSparse = outcome % 2 === 1;
    return Math.floor(outcome / 2);
  }

  compact(): void {
    addon.compact(this.handle);
  }

  /** Members and holes together. */
  slots(): number {
    return addon.slots(this.handle);
  }

  /** One bit a slot, set for each hole. */
  holes(): Uint32Array {
    const holes = new Uint32Array(Math.ceil(this.slots() / 32));
    addon.readHoles(this.handle, holes);
    return holes;
  }

  seek(slot: number): number {
    return addon.seek(this.handle, slot);
  }

  read(slot: number, count: number, into: unknown[], hole: unknown): number {
    const length = count > 8 ? Math.min(addon.readNumbers(this.handle, slot, numbers), count) : 0;
    for (let i = 0; i < length; i++) into[i] = Object.is(numbers[i], -0) ? hole : numbers[i];
    if (length > 8) return length;
    const values = addon.read(this.handle, slot, count, pack);
    for (let i = 0; i < values.length; i++) into[i] = Object.is(values[i], -0) ? hole : values[i];
    return values.length;
  }

  copy(reports: boolean): Table {
    return new Table(reports).fill((target) => addon.copy(target, this.handle));
  }

  combine(operation: Combination, other: Table): Table {
    return new Table(this.reports).fill((target) =>
      addon[operation](target, this.handle, other.handle),
    );
  }

  compare(operation: Comparison, other: Table): boolean {
    return addon[operation](this.handle, other.handle);
  }

  modify(operation: Modification, other: Table): void {
    try {
      addon[operation](this.handle, other.handle);
    } finally {
      this.#size = addon.size(this.handle);
      this.isSparse = addon.isSparse(this.handle);
    }
  }

  bytes(): number {
    return addon.bytes(this.handle);
  }

  free(): void {
    addon.clear(this.handle);
    // The owner will serve another set. A stray use of this object must fail rather than reach it.
    this.#handle = NO_HANDLE;
    const spare = spareOwners[+this.reports];
    if (spare.length < MAX_SPARE_OWNERS) spare.push(this.#owner);
  }
}
