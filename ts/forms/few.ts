// A few members, in an array of exactly their number. A change makes a new array, since `push`
// would leave spare room.

// oxlint-disable no-new-array -- the fastest way to an array of an exact size.

import type { Cell } from '../slot.js';

/** Up to here an array is under half a Set's size, and a search costs about two hash lookups. */
export const FEW_MAX = 32;

export function indexIn(cell: Cell, value: unknown): number {
  if (value !== value) return cell.findIndex(Number.isNaN);
  for (let i = 0; i < cell.length; i++) {
    if (cell[i] === value) return i;
  }
  return -1;
}

export function appended(cell: Cell, value: unknown): Cell {
  const next = new Array<unknown>(cell.length + 1);
  for (let i = 0; i < cell.length; i++) next[i] = cell[i];
  next[cell.length] = value;
  return next;
}

export function without(cell: Cell, index: number): Cell {
  const next = new Array<unknown>(cell.length - 1);
  for (let i = 0; i < next.length; i++) next[i] = cell[i < index ? i : i + 1];
  return next;
}
