// A live position in a set, through every change of form. It never writes to the set.

import { EMPTY, NONE, SLOT, formIn, isCell, isLarge, type Cell, type Holder } from '../slot.js';
import { Move, type Cursor } from './moves.js';
import { closeWalk, firstRemovedSince, now, openWalk, type Cohort } from './watch.js';

/** In place of a cell, before the first step and after a lone member. */
const NO_CELL: Cell = [];

export class Walk {
  /** Undefined once finished. */
  #set: Holder | undefined;
  #cell: Cell = NO_CELL;
  /** How many members are behind us, unless there is a cursor to say. */
  #passed = 0;
  #cursor: Cursor | undefined;
  #cohort: Cohort | undefined;
  /** With NO_CELL: a time at which the member that we passed was the set's first. */
  #time = 0;

  constructor(set: Holder) {
    this.#set = set;
  }

  /** The next member, or NONE from the end on. Amortised O(1). */
  step(): unknown {
    const set = this.#set;
    if (set === undefined) return NONE;
    const slot = set[SLOT];

    if (slot !== this.#cell) {
      if (this.#cell !== NO_CELL || (this.#passed > 0 && this.#time !== now())) this.#catchUp(set);
      if (this.#cell === NO_CELL) {
        if (slot === EMPTY) return this.close();
        this.#cohort ??= openWalk();
        if (!isCell(slot)) {
          if (this.#passed > 0) return this.close();
          this.#passed = 1;
          this.#time = now();
          return slot;
        }
        this.#cell = slot;
        if (isLarge(slot)) this.#enterLarge(slot);
      }
    }

    if (this.#cursor !== undefined) {
      const value = this.#cursor.next();
      return value === NONE ? this.close() : value;
    }
    return this.#passed < this.#cell.length ? this.#cell[this.#passed++] : this.close();
  }

  close(): typeof NONE {
    if (this.#cohort !== undefined) closeWalk(this.#cohort);
    this.#set = this.#cursor = this.#cohort = undefined;
    this.#cell = NO_CELL;
    return NONE;
  }

  #enterLarge(cell: Cell): void {
    this.#cursor = formIn(cell).cursor();
    if (this.#passed > 0) this.#cursor.next();
  }

  /** Follows the records from cell to cell, until the set's present one or NO_CELL. */
  #catchUp(set: Holder): void {
    while (this.#cell !== NO_CELL && this.#cell !== set[SLOT]) {
      const move = this.#cell[0];
      // There is no record if something outside the set overwrote its slot.
      if (!(move instanceof Move) || move.emptied) {
        this.#cell = NO_CELL;
        this.#cursor = undefined;
        this.#passed = 0;
        return;
      }
      if (this.#cursor !== undefined) this.#passed = this.#cursor.passed();
      if (move.removedIndex >= 0 && move.removedIndex < this.#passed) this.#passed--;
      this.#cursor = move.landing?.(this.#passed);
      this.#cell = move.cell ?? NO_CELL;
      this.#time = move.time;
    }
    if (this.#cell === NO_CELL && firstRemovedSince(set, this.#time, this.#cohort as Cohort)) {
      this.#passed = 0;
    }
  }
}

/** Whether `test` holds for every member, by a live walk that stops at the first failure. */
export function every(set: Holder, test: (value: unknown) => boolean): boolean {
  const walk = new Walk(set);
  try {
    for (let value = walk.step(); value !== NONE; value = walk.step()) {
      if (!test(value)) return false;
    }
    return true;
  } finally {
    walk.close();
  }
}

export function each(set: Holder, visit: (value: unknown) => void): void {
  every(set, (value) => {
    visit(value);
    return true;
  });
}
