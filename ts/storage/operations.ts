// The basic operations on a slot, and every change from one form to another.

import { sameValueZero } from '../base/builtins.js';
import { FEW_MAX, appended, indexIn, without } from './forms/few.js';
import { HeapForm } from './forms/builtin-form.js';
import { largeCell } from './forms/large-cell.js';
import { NativeForm } from './forms/table-form.js';
import { forward } from './trail.js';
import { noteFirstRemoved } from './watch.js';
import {
  EMPTY,
  KIND,
  SLOT,
  assertWritable,
  formIn,
  isCell,
  isLarge,
  largeFormOf,
  loneSlot,
} from './slot.js';
import type { Cell, Holder } from './slot.js';

export function size(slot: unknown): number {
  if (!isCell(slot)) return slot === EMPTY ? 0 : 1;
  return isLarge(slot) ? formIn(slot).size : slot.length;
}

export function has(slot: unknown, value: unknown): boolean {
  if (!isCell(slot)) return slot !== EMPTY && sameValueZero(slot, value);
  return isLarge(slot) ? formIn(slot).has(value) : indexIn(slot, value) >= 0;
}

/** The oldest member of a set that is not empty. */
export function first(slot: unknown): unknown {
  if (!isCell(slot)) return slot;
  return isLarge(slot) ? formIn(slot).first() : slot[0];
}

export function add(set: Holder, slot: unknown, given: unknown): void {
  const value = Object.is(given, -0) ? 0 : given;
  if (slot === EMPTY) {
    set[SLOT] = loneSlot(value);
  } else if (!isCell(slot)) {
    if (!sameValueZero(slot, value)) set[SLOT] = appended([slot], value);
  } else if (isLarge(slot)) {
    assertWritable(set);
    if (!formIn(slot).add(value)) addInOtherForm(set, slot, value);
  } else if (indexIn(slot, value) < 0) {
    replace(set, slot, slotFor(appended(slot, value)), -1);
  }
}

export function remove(set: Holder, slot: unknown, value: unknown): boolean {
  if (!isCell(slot)) {
    if (!has(slot, value)) return false;
    clear(set, slot);
  } else if (isLarge(slot)) {
    assertWritable(set);
    if (!formIn(slot).delete(value, set)) return false;
    settle(set);
  } else {
    const index = indexIn(slot, value);
    if (index < 0) return false;
    replace(set, slot, slotFor(without(slot, index)), index);
  }
  return true;
}

export function clear(set: Holder, slot: unknown): void {
  if (slot === EMPTY) return;
  set[SLOT] = EMPTY;
  noteFirstRemoved(set);
  if (!isCell(slot)) return;
  if (isLarge(slot)) formIn(slot).clear();
  forward(slot, EMPTY, -1);
}

/** Moves a large set to another form, if it has shrunk or changed too much for its own. */
export function settle(set: Holder): void {
  const cell = set[SLOT] as Cell;
  const form = formIn(cell);
  if (!form.suitsItsMembers()) leave(set, cell, slotFor(form.toArray().slice()));
}

/** The set's native form, if Rust alone knows all of its members. */
export function tableOf(set: Holder): NativeForm | undefined {
  const form = largeFormOf(set);
  return form instanceof NativeForm && !form.hasGuests ? form : undefined;
}

/** A new set of the receiver's base class. */
export function emptyLike(set: Holder): Holder {
  return new set[KIND].Class();
}

export function withForm(like: Holder, form: NativeForm): Holder {
  const result = emptyLike(like);
  result[SLOT] = largeCell(form);
  settle(result);
  return result;
}

export function copy(set: Holder): Holder {
  const slot = set[SLOT];
  const form = largeFormOf(set);
  if (form instanceof NativeForm) return withForm(set, form.copy(set[KIND].name));
  const result = emptyLike(set);
  if (isCell(slot)) result[SLOT] = slotFor((form?.toArray() ?? slot).slice());
  else if (slot !== EMPTY) result[SLOT] = slot;
  return result;
}

/** May keep the array, which should have no spare room: `slice` trims one. */
function slotFor(members: unknown[]): unknown {
  if (members.length > FEW_MAX) return largeCell(new HeapForm(members));
  if (members.length > 1) return members;
  return members.length === 0 ? EMPTY : loneSlot(members[0]);
}

function addInOtherForm(set: Holder, cell: Cell, value: unknown): void {
  const form = formIn(cell);
  const members = form.toArray();
  members.push(value);
  const next =
    form instanceof HeapForm ? NativeForm.of(members, set[KIND].name) : new HeapForm(members);
  leave(set, cell, largeCell(next));
}

function leave(set: Holder, cell: Cell, next: unknown): void {
  formIn(cell).retire();
  replace(set, cell, next, -1);
}

/** Writes the slot first, so that a frozen set throws before anything has changed. */
function replace(set: Holder, cell: Cell, next: unknown, removedIndex: number): void {
  set[SLOT] = next;
  if (removedIndex === 0) noteFirstRemoved(set);
  forward(cell, next, removedIndex);
}
