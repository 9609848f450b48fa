// The iterator that a program sees, over a map or over one of its views.

import { NONE } from '../storage/slot.js';
import { shapeAsIterator } from '../storage/walks/iterator.js';
import type { Reader } from './store.js';

type Present = (item: unknown) => unknown;

export class ReaderIterator {
  /** Undefined from the end on. */
  #reader: Reader | undefined;
  readonly #present: Present | undefined;
  #mayBeHeld = false;

  constructor(reader: Reader, present?: Present) {
    this.#reader = reader;
    this.#present = present;
  }

  next(): { value: unknown; done: boolean } {
    const item = this.#reader === undefined ? NONE : this.#reader.next();
    const done = item === NONE;
    if (done) this.#reader = undefined;
    return { value: done ? undefined : this.#present ? this.#present(item) : item, done };
  }

  /** As a set's iterator has it: see `stopWalk`. */
  return(value: unknown = undefined): { value: unknown; done: boolean } {
    if (!this.#mayBeHeld) this.#reader?.suspend();
    return { value, done: true };
  }

  [Symbol.iterator](): this {
    this.#mayBeHeld = true;
    return this;
  }
}
shapeAsIterator(ReaderIterator, 'SetMap Iterator');
