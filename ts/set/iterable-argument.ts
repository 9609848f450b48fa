// An iterable argument, whose `Symbol.iterator` is read once, as the spec has it.

import { describe } from '../base/errors.js';
import { SET, slotOf, type Holder } from '../storage/slot.js';
import { isOurIteration } from './core-methods.js';

export class Source implements Iterable<unknown> {
  readonly iterable: unknown;
  readonly method: Function;

  constructor(iterable: unknown) {
    const method = (iterable as Iterable<unknown> | undefined)?.[Symbol.iterator];
    if (typeof method !== 'function')
      throw new TypeError(`Expected an iterable, but got ${describe(iterable)}`);
    this.iterable = iterable;
    this.method = method;
  }

  [Symbol.iterator](): Iterator<unknown> {
    return Reflect.apply(this.method, this.iterable, []);
  }

  /** The iterable, if it is one of our sets and reading its slot could not be told from iterating. */
  ours(): Holder | undefined {
    if (!isOurIteration(this.method)) return undefined;
    slotOf(this.iterable as Holder, SET, 'values');
    return this.iterable as Holder;
  }
}
