// The iterator that a program sees.

import { MAP, NONE, type Holder } from '../storage/slot.js';
import { shapeAsIterator, startWalk, stepOrClose } from '../storage/walks/iterator.js';
import type { Walk } from '../storage/walks/open-walks.js';
import { takeValue } from '../storage/walks/walk.js';

type Part = 'keys' | 'values' | 'entries';

function partOf(part: Part, key: unknown, value: unknown): unknown {
  return part === 'entries' ? [key, value] : part === 'keys' ? key : value;
}

/** It shares no base class with the sets' iterator, which would make V8 allocate it for each loop. */
export class MapIterator {
  /** Until the first step. */
  #map: Holder | undefined;
  /** From then until the end. */
  #walk: Walk | undefined;
  readonly #part: Part;

  constructor(map: Holder, part: Part) {
    this.#map = map;
    this.#part = part;
  }

  next(): { value: unknown; done: boolean } {
    if (this.#walk === undefined) {
      this.#walk = startWalk(this.#map);
      this.#map = undefined;
    }
    const key = stepOrClose(this.#walk, MAP);
    const done = key === NONE;
    if (done) this.#walk = undefined;
    return {
      value: done ? undefined : partOf(this.#part, key, takeValue(this.#walk as Walk)),
      done,
    };
  }
}
shapeAsIterator(MapIterator, 'Map Iterator');
