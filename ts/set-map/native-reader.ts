// A position in a native map: a rank, which no change moves, and a batch read ahead.

import type { Batch } from '../native/block.js';
import { blank } from '../storage/forms/few.js';
import { NONE } from '../storage/slot.js';
import type { Reader } from './store.js';

const FIRST_BATCH = 8;
const MAX_BATCH = 256;
const NO_VALUES: unknown[] = blank(1).slice(1);

export interface Readable {
  /** Changes whenever what a reader has read ahead may be out of date. */
  readonly version: number;
  /** Reads up to `count` of a key's members, or of the keys for NONE, from where `reader` starts. */
  read(key: unknown, count: number, reader: NativeReader): void;
}

export class NativeReader implements Reader, Batch {
  values = NO_VALUES;
  start = 0;
  length = 0;
  /** Which of the sets that its key has had it is in. */
  life = 0;
  readonly #store: Readable;
  readonly #key: unknown;
  #index = 0;
  #version: number;

  constructor(store: Readable, key: unknown) {
    this.#store = store;
    this.#key = key;
    this.#version = store.version;
  }

  next(): unknown {
    while ((this.#index < this.length && this.#version === this.#store.version) || this.refill()) {
      const value = this.values[this.#index++];
      if (value !== NONE) return value;
    }
    return NONE;
  }

  private refill(): boolean {
    const { version } = this.#store;
    // A loop that removes as it goes gets one at a time.
    const wanted =
      version === this.#version ? Math.min(this.length * 8 || FIRST_BATCH, MAX_BATCH) : 1;
    this.#version = version;
    this.start += this.#index;
    this.#index = this.length = 0;
    this.#store.read(this.#key, wanted, this);
    return this.length > 0;
  }

  /** Reading past the end tells Rust that the set has one iterator less. */
  close(): void {
    if (this.length === 0) return;
    this.start = Number.MAX_SAFE_INTEGER;
    this.#store.read(this.#key, 1, this);
  }
}
