// An iterable argument, whose `Symbol.iterator` is read once, as the spec has it.

import { describe } from './errors.js';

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
}
