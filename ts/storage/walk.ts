// A live position in a set, through every change of form. It never writes to the set.

import { EMPTY, NONE, SLOT, formIn, isCell, isLarge, type Cell, type Holder } from './slot.js';
import { Move, type Cursor } from './trail.js';
import { closeWalk, firstRemovedSince, now, openWalk, type Cohort } from './watch.js';

/** In place of a cell, before the first step and after a lone member. */
const NO_CELL: Cell = [];

/**
 * Also the iterator that a program sees, so that a loop allocates one object. Everything but `next`
 * is static, to keep it off that iterator.
 */
export class Walk {
  /** Undefined once finished. */
  #set: Holder | undefined;
  readonly #pairs: boolean;
  #cell = NO_CELL;
  /** How many members are behind us, unless there is a cursor to say. */
  #passed = 0;
  #cursor: Cursor | undefined;
  #cohort: Cohort | undefined;
  /** With NO_CELL: a time at which the member that we passed was the set's first. */
  #time = 0;

  constructor(set: Holder, pairs: boolean) {
    this.#set = set;
    this.#pairs = pairs;
  }

  next(): { value: unknown; done: boolean } {
    const member = step(this);
    const done = member === NONE;
    // One object literal, so that V8 can do without allocating it.
    return { value: done ? undefined : this.#pairs === true ? [member, member] : member, done };
  }

  /** The next member, or NONE from the end on. Amortised O(1). */
  static step(walk: Walk): unknown {
    const set = walk.#set;
    if (set === undefined) return NONE;
    const slot = set[SLOT];
    if (walk.#cell === NO_CELL ? walk.#passed > 0 && walk.#time !== now() : slot !== walk.#cell)
      catchUp(walk, set);
    if (walk.#cell === NO_CELL) {
      if (slot === EMPTY) return close(walk);
      if (!isCell(slot)) return stepLone(walk, slot);
      enter(walk, slot);
    }
    if (walk.#cursor !== undefined) {
      const value = walk.#cursor.next();
      return value === NONE ? close(walk) : value;
    }
    return walk.#passed < walk.#cell.length ? walk.#cell[walk.#passed++] : close(walk);
  }

  static close(walk: Walk): typeof NONE {
    if (walk.#cohort !== undefined) closeWalk(walk.#cohort);
    walk.#set = walk.#cursor = walk.#cohort = undefined;
    walk.#cell = NO_CELL;
    return NONE;
  }

  static stepLone(walk: Walk, member: unknown): unknown {
    if (walk.#passed > 0) return close(walk);
    walk.#cohort ??= openWalk();
    walk.#passed = 1;
    walk.#time = now();
    return member;
  }

  static enter(walk: Walk, cell: Cell): void {
    walk.#cohort ??= openWalk();
    walk.#cell = cell;
    if (isLarge(cell)) walk.#cursor = formIn(cell).cursor(walk.#passed);
  }

  /** Follows the records from cell to cell, until the set's present one or NO_CELL. */
  static catchUp(walk: Walk, set: Holder): void {
    while (walk.#cell !== NO_CELL && walk.#cell !== set[SLOT]) {
      const move = walk.#cell[0];
      // There is no record if something outside the set overwrote its slot.
      if (!(move instanceof Move) || move.emptied) {
        walk.#cell = NO_CELL;
        walk.#cursor = undefined;
        walk.#passed = 0;
        return;
      }
      if (walk.#cursor !== undefined) walk.#passed = walk.#cursor.passed();
      if (move.removedIndex >= 0 && move.removedIndex < walk.#passed) walk.#passed--;
      walk.#cursor = move.landing?.(walk.#passed);
      walk.#cell = move.cell ?? NO_CELL;
      walk.#time = move.time;
    }
    if (walk.#cell === NO_CELL && firstRemovedSince(set, walk.#time, walk.#cohort as Cohort))
      walk.#passed = 0;
  }
}

const { step, close, stepLone, enter, catchUp } = Walk;

// The built-in's shape. This brings Symbol.iterator, and the helpers where the runtime has them.
Object.setPrototypeOf(Walk.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));
Object.defineProperty(Walk.prototype, Symbol.toStringTag, {
  value: 'Set Iterator',
  configurable: true,
});
Reflect.deleteProperty(Walk.prototype, 'constructor');

/** Whether `test` holds for every member, by a live walk that stops at the first failure. */
export function every(set: Holder, test: (value: unknown) => boolean): boolean {
  const walk = new Walk(set, false);
  try {
    for (let value = step(walk); value !== NONE; value = step(walk)) {
      if (!test(value)) return false;
    }
    return true;
  } finally {
    close(walk);
  }
}

export function each(set: Holder, visit: (value: unknown) => void): void {
  every(set, (value) => {
    visit(value);
    return true;
  });
}
