// A few members, in an array of exactly their number. A change makes a new array, since `push`
// would leave spare room.

// oxlint-disable no-new-array -- the fastest way to an array of an exact size.

import type { Cell } from '../slot.js';

/**
 * At 32 an array takes half of a Set's memory, and a search up to 1.4 times its time. Below 33, our
 * wrapper around a Set would add over 15% to it.
 */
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
