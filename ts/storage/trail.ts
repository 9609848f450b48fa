// The record that a replaced cell keeps of where its members went, for walks that were reading it.
// Records point forward only, so they are garbage as soon as no walk holds an old cell.

import { EMPTY, formIn, isCell, isLarge, type Cell } from './slot.js';
import { anyWalkOpen, now } from './watch.js';

/** A position in a large form. */
export interface Cursor {
  /** The next member, or NONE. */
  next(): unknown;
  /** Once the form has been retired: how many of the members it then had are behind the cursor. */
  passed(): number;
}

/** Makes a cursor that is past the first `passed` of the members that a form started with. */
export type Landing = (passed: number) => Cursor;

export class Move {
  readonly emptied: boolean;
  /** The new cell, unless the set is empty or its one member is in the slot. */
  readonly cell: Cell | undefined;
  readonly landing: Landing | undefined;
  /** The index of a member that was removed on the way, or -1. */
  readonly removedIndex: number;
  readonly time: number = now();

  constructor(next: unknown, removedIndex: number) {
    this.emptied = next === EMPTY;
    this.cell = isCell(next) ? next : undefined;
    this.landing = isCell(next) && isLarge(next) ? formIn(next).landing() : undefined;
    this.removedIndex = removedIndex;
  }
}

export function forward(replaced: Cell, next: unknown, removedIndex: number): void {
  if (anyWalkOpen()) replaced[0] = new Move(next, removedIndex);
}
