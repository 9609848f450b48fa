// The iterator that a program sees.

import { MAP, NONE, SLOT, type Holder } from '../storage/slot.js';
import { CLOSED, shapeAsIterator, startWalk, stepOrClose } from '../storage/walks/iterator.js';
import { leavePlace, pauseWalk, type Walk } from '../storage/walks/open-walks.js';
import { takeValue } from '../storage/walks/walk.js';

type Part = 'keys' | 'values' | 'entries';

function partOf(part: Part, key: unknown, value: unknown): unknown {
  return part === 'entries' ? [key, value] : part === 'keys' ? key : value;
}

/** It shares no base class with the sets' iterator, which would make V8 allocate it for each loop. */
export class MapIterator {
  /** Until the end. */
  #map: Holder | undefined;
  #walk: Walk | undefined;
  /** The snapshot. `#passed` has its bits inverted once the program may hold the iterator. */
  #oldSlot: unknown;
  #passed = 0;
  readonly #part: Part;

  constructor(map: Holder, part: Part) {
    this.#map = map;
    this.#part = part;
  }

  next(): { value: unknown; done: boolean } {
    const walk = (this.#walk ??= startWalk(this.#map as Holder, this.#oldSlot, this.#passed));
    const key = stepOrClose(walk, MAP);
    const done = key === NONE;
    if (done) {
      this.#walk = CLOSED;
      this.#map = undefined;
    }
    // One object literal, so that V8 can do without allocating it.
    return { value: done ? undefined : partOf(this.#part, key, takeValue(walk)), done };
  }

  /** Does not finish the iterator: a built-in one has no `return`, and goes on after a `break`. */
  return(value: unknown = undefined): { value: unknown; done: boolean } {
    const walk = this.#walk;
    if (walk?.hasPlace === true) {
      if (this.#passed < 0) {
        pauseWalk(walk);
      } else {
        this.#oldSlot = (this.#map as Holder)[SLOT];
        this.#passed = walk.passed;
        this.#walk = undefined;
        leavePlace(walk);
      }
    }
    return { value, done: true };
  }

  [Symbol.iterator](): this {
    if (this.#passed >= 0) this.#passed = ~this.#passed;
    return this;
  }
}
shapeAsIterator(MapIterator, 'Map Iterator');
