// A set is an object with one slot, which holds one of:
//
//   EMPTY          no member
//   a member       the only one
//   [a, b, ...]    a few members: see forms/few.ts
//   [-0, form]     a large form: see forms/large.ts. No member is ever -0.
//
// The arrays are called cells. A lone member that looks like a cell or EMPTY gets a cell of its own.

import type { ClassName } from '../set/types.js';
import { describe, isObject } from '../base/builtins.js';
import type { Large } from './forms/large-form.js';

/** Not `#private`, which fails behind a Proxy and hides the members from `deepStrictEqual`. */
export const SLOT: unique symbol = Symbol('nanoset.members');
export const KIND: unique symbol = Symbol('nanoset.kind');
export const EMPTY: unique symbol = Symbol('nanoset.empty');
/** "No member". Never stored where a program could find it and add it to a set. */
export const NONE: unique symbol = Symbol('nanoset.none');

export type Cell = unknown[];

export interface Kind {
  readonly name: ClassName;
  readonly Class: new () => Holder;
}

/** A NanoSet or PicoSet, seen from the inside. */
export interface Holder extends Set<unknown> {
  [SLOT]: unknown;
  readonly [KIND]: Kind;
}

/** The one test of an object's type that runs no proxy trap and is fast for any shape. */
export function isCell(slot: unknown): slot is Cell {
  try {
    return Array.isArray(slot);
  } catch {
    // A revoked proxy, and so a member.
    return false;
  }
}

export function isLarge(cell: Cell): boolean {
  return Object.is(cell[0], -0);
}

export function formIn(cell: Cell): Large {
  return cell[1] as Large;
}

export function loneSlot(member: unknown): unknown {
  return member === EMPTY || isCell(member) ? [member] : member;
}

export function largeFormOf(set: Holder): Large | undefined {
  const slot = set[SLOT];
  return isCell(slot) && isLarge(slot) ? formIn(slot) : undefined;
}

/** Throws for a frozen set, before a change to its form that would leave the slot as it is. */
export function assertWritable(set: Holder): void {
  const slot = set[SLOT];
  set[SLOT] = slot;
}

export function isHolder(value: unknown): value is Holder {
  return isObject(value) && SLOT in value && !isPrototype(value as Holder);
}

/** PicoSet's prototype has a slot, for its instances to inherit. */
function isPrototype(set: Holder): boolean {
  return set[KIND]?.Class.prototype === set;
}

/** Returns the slot of a method's receiver, or throws if that is not one of our sets. */
export function slotOf(receiver: Holder, method: string): unknown {
  const slot = receiver?.[SLOT];
  if (slot === EMPTY ? isPrototype(receiver) : slot === undefined && !isHolder(receiver)) {
    throw new TypeError(`${method} needs a NanoSet or a PicoSet, but got ${describe(receiver)}`);
  }
  return slot;
}
