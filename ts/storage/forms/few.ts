// A few entries, in an array of exactly their number: the keys, and then a map's values.
//
// A cell never changes, so that copies can share it. A change makes a new one, which also avoids
// the spare room that `push` would leave.

// oxlint-disable no-new-array -- the fastest way to an array of an exact size.

import { EMPTY, SET, type Cell, type Width } from '../slot.js';

/**
 * At 32 an array takes half of a Set's memory. Below 33, our wrapper around a Set would add over
 * 15% to it.
 */
export function fewMax(width: Width): number {
  return width === SET ? 32 : 16;
}

export function countOf(cell: Cell, width: Width): number {
  return cell.length >> (width - 1);
}

export function indexIn(cell: Cell, key: unknown, width: Width): number {
  const index = key === key ? cell.indexOf(key) : cell.findIndex(Number.isNaN);
  return width === SET || index < countOf(cell, width) ? index : -1;
}

export function appended(cell: Cell, member: unknown): Cell {
  const next = blank(cell.length + 1);
  for (let i = 0; i < cell.length; i++) next[i] = cell[i];
  next[cell.length] = member;
  return next;
}

export function pair(first: unknown, second: unknown): Cell {
  const cell = blank(2);
  cell[0] = first;
  cell[1] = second;
  return cell;
}

export function without(cell: Cell, index: number, width: Width): Cell {
  const next = blank(cell.length - width);
  const count = countOf(cell, width) - 1;
  for (let i = 0; i < count; i++) {
    const from = i < index ? i : i + 1;
    next[i] = cell[from];
    if (width !== SET) next[count + i] = cell[count + 1 + from];
  }
  return next;
}

export function cellOf(elements: readonly unknown[]): Cell {
  const cell = blank(elements.length);
  for (let i = 0; i < cell.length; i++) cell[i] = elements[i];
  return cell;
}

/** The symbol makes V8 give every cell one layout, whatever it holds, so reads stay monomorphic. */
export function blank(length: number): unknown[] {
  const cell = new Array<unknown>(length);
  cell[0] = EMPTY;
  return cell;
}
