// The seven set methods of ECMA-262, step for step. The other set's code may change this set at
// any call, so the slot is read afresh each time. Between two tables the work is done in Rust.

import type { Combination, Comparison } from '../native/addon.js';
import { TableForm } from '../storage/forms/table-form.js';
import { add, adopt, copy, emptyLike, has, remove, size } from '../storage/operations.js';
import { SLOT, type Holder } from '../storage/slot.js';
import { each, every } from '../storage/walks/walk.js';
import type { OtherSet } from './set-like-argument.js';
import { tableOf } from './tables.js';

function combineTables(set: Holder, operation: Combination, other: OtherSet): Holder | undefined {
  const ours = tableOf(set);
  const theirs = ours && other.table();
  if (!theirs) return undefined;
  const result = emptyLike(set);
  adopt(result, new TableForm(ours.combine(operation, theirs)));
  return result;
}

function compareTables(set: Holder, operation: Comparison, other: OtherSet): boolean | undefined {
  const ours = tableOf(set);
  const theirs = ours && other.table();
  return theirs && ours.compare(operation, theirs);
}

export function union(set: Holder, other: OtherSet): Holder {
  const combined = combineTables(set, 'union', other);
  if (combined) return combined;
  const keys = other.keys();
  const result = copy(set);
  keys.each((value) => add(result, result[SLOT], value));
  return result;
}

export function intersection(set: Holder, other: OtherSet): Holder {
  const combined = combineTables(set, 'intersection', other);
  if (combined) return combined;
  const result = emptyLike(set);
  if (size(set[SLOT]) <= other.size) {
    each(set, (value) => other.has(value) && add(result, result[SLOT], value));
  } else {
    other.keys().each((value) => has(set[SLOT], value) && add(result, result[SLOT], value));
  }
  return result;
}

export function difference(set: Holder, other: OtherSet): Holder {
  const combined = combineTables(set, 'difference', other);
  if (combined) return combined;
  const result = copy(set);
  if (size(set[SLOT]) <= other.size) {
    each(result, (value) => other.has(value) && remove(result, result[SLOT], value));
  } else {
    other.keys().each((value) => remove(result, result[SLOT], value));
  }
  return result;
}

export function symmetricDifference(set: Holder, other: OtherSet): Holder {
  const combined = combineTables(set, 'symmetricDifference', other);
  if (combined) return combined;
  const keys = other.keys();
  const result = copy(set);
  keys.each((value) => (has(set[SLOT], value) ? remove : add)(result, result[SLOT], value));
  return result;
}

export function isSubsetOf(set: Holder, other: OtherSet): boolean {
  if (size(set[SLOT]) > other.size) return false;
  return compareTables(set, 'isSubsetOf', other) ?? every(set, (value) => other.has(value));
}

export function isSupersetOf(set: Holder, other: OtherSet): boolean {
  if (size(set[SLOT]) < other.size) return false;
  return (
    compareTables(set, 'isSupersetOf', other) ??
    other.keys().every((value) => has(set[SLOT], value))
  );
}

export function isDisjointFrom(set: Holder, other: OtherSet): boolean {
  return (
    compareTables(set, 'isDisjointFrom', other) ??
    (size(set[SLOT]) <= other.size
      ? every(set, (value) => !other.has(value))
      : other.keys().every((value) => !has(set[SLOT], value)))
  );
}
