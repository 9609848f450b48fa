// An iterable argument, whose `Symbol.iterator` is read once, as the spec has it.

import { isOurIteration } from './core-methods.js';
import { describe } from '../base/builtins.js';
import type { NativeForm } from '../storage/forms/table-form.js';
import type { Holder } from '../storage/slot.js';
import { tableOf } from '../storage/operations.js';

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

  /** Its native table, if using that directly could not be told from iterating. */
  table(): NativeForm | undefined {
    return isOurIteration(this.method) ? tableOf(this.iterable as Holder) : undefined;
  }
}
