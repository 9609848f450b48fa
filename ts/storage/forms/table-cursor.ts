// A position in a native table: a slot number, and a batch of members read ahead.

import type { NativeForm } from './table-form.js';
import { NONE } from '../slot.js';
import type { Era } from '../era.js';
import type { Cursor } from '../trail.js';

/** Batches start at one, so that a walk which stops early or is often interrupted reads little. */
const GROWTH = 8;
/** Beyond this many, numbers repay the allocation of a typed array. */
const SMALL_BATCH = 8;
const VALUE_BATCH = 256;
const NUMBER_BATCH = 512;
const NO_NUMBERS: Float64Array = new Float64Array(0);

/** From the last cursor that finished. Allocating one costs as much as reading it several times. */
let spareNumbers: Float64Array | undefined;

function takeNumbers(): Float64Array {
  const numbers = spareNumbers ?? new Float64Array(NUMBER_BATCH);
  spareNumbers = undefined;
  return numbers;
}

export class NativeCursor implements Cursor {
  readonly #form: NativeForm;
  #era: Era;
  #version = -1;
  /** What the slots from `#start` on hold, with -0 for a hole: in `#values`, or else `#numbers`. */
  #values: unknown[] | undefined;
  #numbers = NO_NUMBERS;
  #start: number;
  #index = 0;
  #length = 0;

  constructor(form: NativeForm, era: Era, slot: number) {
    this.#form = form;
    this.#era = era;
    this.#start = slot;
  }

  next(): unknown {
    while ((this.#index < this.#length && this.#version === this.#form.version) || this.refill()) {
      const index = this.#index++;
      // Two separate reads, so that V8 specialises each to its kind of array.
      if (this.#values === undefined) {
        const number = this.#numbers[index];
        if (!Object.is(number, -0)) return number;
      } else if (!Object.is(this.#values[index], -0)) {
        return this.#values[index];
      }
    }
    return NONE;
  }

  /** A form's last era ends when it is retired, so in the one after, slots count members. */
  passed(): number {
    let slot = this.#start + this.#index;
    for (; this.#era.next !== undefined; this.#era = this.#era.next) slot = this.#era.carry(slot);
    return slot;
  }

  private refill(): boolean {
    const form = this.#form;
    // Deleting the member just visited is common, and spoils nothing that lies ahead.
    if (form.isIntact(this.#version, this.#start + this.#index)) {
      this.#version = form.version;
      if (this.#index < this.#length) return true;
    }
    const wanted = this.#version === form.version ? Math.max(this.#length * GROWTH, 1) : 1;
    this.#version = form.version;
    this.#start = form.seek(this.passed());
    this.#index = this.#length = 0;
    if (this.#start < 0) {
      if (this.#numbers !== NO_NUMBERS) spareNumbers = this.#numbers;
      return false;
    }

    const sawNumbers = this.#values === undefined || typeof this.#values[0] === 'number';
    if (wanted > SMALL_BATCH && sawNumbers) {
      if (this.#numbers === NO_NUMBERS) this.#numbers = takeNumbers();
      this.#length = form.readNumbers(this.#start, this.#numbers);
    }
    if (this.#length > 0) {
      this.#values = undefined;
    } else {
      this.#values = form.read(this.#start, Math.min(wanted, VALUE_BATCH));
      this.#length = this.#values.length;
    }
    return true;
  }
}
