// Adding the values of an iterable, in bulk where a program could not tell.

import { typedArray } from '../base/builtins.js';
import { expectFunction } from '../base/errors.js';
import { Source } from '../base/iterable.js';
import type { Table } from '../native/table.js';
import { formToChange } from '../storage/forms/large-cell.js';
import { add, copyInto } from '../storage/operations.js';
import { EMPTY, SLOT, type Cell, type Holder } from '../storage/slot.js';
import { core, setBehind, type OurSet } from './core-methods.js';
import { tableOf } from './tables.js';

const arrayValues = Array.prototype.values;
const arrayIterator = Object.getPrototypeOf([].values());
const arrayNext = arrayIterator.next;
const typedValues = typedArray.values;

/** The constructor's steps. */
export function fill(set: OurSet, iterable: unknown): void {
  const adder = expectFunction(set.add, "A set's add");
  addAll(set, new Source(iterable), adder);
}

export function addAll(set: Holder, source: Source, adder: Function): void {
  if (adder !== core.add || !addInBulk(set, source)) {
    for (const value of source) Reflect.apply(adder, set, [value]);
  }
}

function addInBulk(set: Holder, source: Source): boolean {
  const other = set[SLOT] === EMPTY && setBehind(source);
  if (other) {
    copyInto(set, other[SLOT]);
    return true;
  }

  const list = source.iterable;
  if (arrayIterator.next !== arrayNext) return false;
  if (source.method === arrayValues && Array.isArray(list)) {
    // An element may be a getter, so each is added as it is read.
    for (let i = 0; i < list.length; i++) {
      const value: unknown = list[i];
      add(set, set[SLOT], value);
    }
  } else if (source.method === typedValues) {
    // Throws, as iterating would, if the array is detached or out of bounds.
    source[Symbol.iterator]();
    addTypedArray(set, list as ArrayLike<never>);
  } else {
    return false;
  }
  return true;
}

function addTypedArray(set: Holder, array: ArrayLike<never>): void {
  const length: number = Reflect.get(typedArray, 'length', array);
  let i = 0;
  while (i < length && !tableOf(set)) add(set, set[SLOT], array[i++]);
  if (i === length) return;

  formToChange(set, set[SLOT] as Cell);
  const table = tableOf(set) as Table;
  const type: string = Reflect.get(typedArray, Symbol.toStringTag, array);
  while (i < length) {
    i += type.startsWith('Big')
      ? table.addBigints(array, i, length, type === 'BigInt64Array')
      : table.addNumbers(array, i, length);
  }
}
