// A position in a native table: a slot number, and a batch of members read ahead.

import type { NativeForm } from '../forms/native.js';
import { NONE } from '../slot.js';
import type { Cursor } from './moves.js';

// Batches start at one and grow, so that a walk which stops early or deletes as it goes reads little.
const GROWTH = 8;
/** Beyond this many, numbers repay the allocation of a typed array. */
const SMALL_BATCH = 8;
const VALUE_BATCH = 256;
const NUMBER_BATCH = 512;

/** The time between two compactions, during which slot numbers keep their meaning. */
export class Era {
  #holes: Uint32Array | undefined;
  #next: Era | undefined;

  get next(): Era | undefined {
    return this.#next;
  }

  end(holes: Uint32Array): Era {
    this.#holes = holes;
    return (this.#next = new Era());
  }

  /** Where `slot` is in the next era. */
  carry(slot: number): number {
    const holes = this.#holes as Uint32Array;
    let carried = slot;
    for (let word = 0; word * 32 < slot; word++) {
      const below = slot - word * 32;
      let bits = below < 32 ? holes[word] << (32 - below) : holes[word] | 0;
      for (; bits !== 0; bits &= bits - 1) carried--;
    }
    return carried;
  }
}

export class NativeCursor implements Cursor {
  readonly #form: NativeForm;
  #era: Era;
  #version = -1;
  /** What the slots from `#start` on hold, with -0 for a hole. */
  #batch: ArrayLike<unknown> = [];
  #start: number;
  #index = 0;
  #length = 0;
  #numbers: Float64Array | undefined;

  constructor(form: NativeForm, era: Era, slot: number) {
    this.#form = form;
    this.#era = era;
    this.#start = slot;
  }

  next(): unknown {
    for (;;) {
      if (this.#index === this.#length || this.#version !== this.#form.version) {
        if (!this.#refill()) return NONE;
      }
      const value = this.#batch[this.#index++];
      if (!Object.is(value, -0)) return value;
    }
  }

  /** A form's last era ends when it is retired, so in the one after, slots count members. */
  passed(): number {
    let slot = this.#start + this.#index;
    for (; this.#era.next !== undefined; this.#era = this.#era.next) slot = this.#era.carry(slot);
    return slot;
  }

  #refill(): boolean {
    const form = this.#form;
    const wanted = this.#version === form.version ? this.#length * GROWTH : 1;
    this.#version = form.version;
    this.#start = form.seek(this.passed());
    this.#index = this.#length = 0;
    if (this.#start < 0) return false;

    if (wanted > SMALL_BATCH && typeof this.#batch[0] === 'number') {
      this.#batch = this.#numbers ??= new Float64Array(NUMBER_BATCH);
      this.#length = form.readNumbers(this.#start, this.#numbers);
    }
    if (this.#length === 0) {
      this.#batch = form.read(this.#start, Math.min(wanted, VALUE_BATCH));
      this.#length = this.#batch.length;
    }
    return true;
  }
}
