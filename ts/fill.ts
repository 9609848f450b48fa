// Adding the values of an iterable, in bulk where a program could not tell.

import type { NumberBlock } from './addon.js';
import { basics } from './basics.js';
import { describe } from './builtins.js';
import { largeCell } from './forms/large-cell.js';
import { NativeForm } from './forms/native.js';
import { KIND, SLOT, EMPTY, largeFormOf, type Holder } from './slot.js';
import { Source } from './source.js';
import { add } from './storage.js';

/** Numbers cross to Rust through a block of our own, so it never sees a program's buffer. */
const BLOCK_LENGTH = 4096;
/** With fewer values to go, allocating a block costs more than the calls that it saves. */
const MIN_BLOCK_LENGTH = 16;

const arrayValues = Array.prototype.values;
const arrayIterator = Object.getPrototypeOf([].values());
const arrayNext = arrayIterator.next;
const typedArray = Object.getPrototypeOf(Int8Array.prototype);
const typedValues = typedArray.values;

/** The constructor's steps. */
export function fill(set: Holder, iterable: unknown): void {
  const adder: unknown = set.add;
  if (typeof adder !== 'function') throw new TypeError(`A set's add must be a function, but is ${describe(adder)}`);
  addAll(set, new Source(iterable), adder);
}

export function addAll(set: Holder, source: Source, adder: Function): void {
  if (adder !== basics.add || !addInBulk(set, source)) {
    for (const value of source) Reflect.apply(adder, set, [value]);
  }
}

function addInBulk(set: Holder, source: Source): boolean {
  const table = set[SLOT] === EMPTY && source.table();
  if (table) {
    // A frozen set throws before the copy is made.
    set[SLOT] = EMPTY;
    set[SLOT] = largeCell(table.copy(set[KIND].name));
    return true;
  }

  const list = source.iterable as ArrayLike<unknown>;
  if (arrayIterator.next !== arrayNext) return false;
  if (source.method === arrayValues && Array.isArray(list)) {
    addList(set, list, () => list.length, Float64Array);
  } else if (source.method === typedValues) {
    // Throws, as iterating would, if the array is detached or out of bounds.
    source[Symbol.iterator]();
    const length: number = Reflect.get(typedArray, 'length', list);
    const type: string = Reflect.get(typedArray, Symbol.toStringTag, list);
    const Block = type === 'BigInt64Array' ? BigInt64Array : type === 'BigUint64Array' ? BigUint64Array : Float64Array;
    addList(set, list, () => length, Block);
  } else {
    return false;
  }
  return true;
}

function addList(set: Holder, list: ArrayLike<unknown>, length: () => number, Block: new (length: number) => NumberBlock): void {
  const type = Block === Float64Array ? 'number' : 'bigint';
  let block: NumberBlock | undefined;
  let count = 0;
  try {
    for (let i = 0; i < length(); i++) {
      const value = list[i];
      if (block === undefined || typeof value !== type) {
        if (count > 0) addBlock(set, block as NumberBlock, take());
        add(set, set[SLOT], value);
        if (typeof value === type && length() - i > MIN_BLOCK_LENGTH && largeFormOf(set) instanceof NativeForm) {
          block = new Block(Math.min(length() - i, BLOCK_LENGTH));
        }
      } else {
        block[count++] = value as never;
        if (count === block.length) addBlock(set, block, take());
      }
    }
  } finally {
    if (count > 0) addBlock(set, block as NumberBlock, count);
  }

  function take(): number {
    const taken = count;
    count = 0;
    return taken;
  }
}

function addBlock(set: Holder, block: NumberBlock, count: number): void {
  const slot = set[SLOT];
  const form = largeFormOf(set);
  if (form instanceof NativeForm) {
    set[SLOT] = slot;
    form.addNumbers(block, count);
  } else {
    // A guest, or an element's getter, has moved the set to another form.
    for (let i = 0; i < count; i++) add(set, set[SLOT], block[i]);
  }
}
