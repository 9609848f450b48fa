// The iterator that a program sees, shaped like the built-in's.

import { NONE, type Holder } from '../slot.js';
import { Walk } from './walk.js';

export class SetIterator {
  readonly #walk: Walk;
  readonly #pairs: boolean;

  constructor(set: Holder, pairs: boolean) {
    this.#walk = new Walk(set);
    this.#pairs = pairs;
  }

  next(): { value: unknown; done: boolean } {
    const member = this.#walk.step();
    const done = member === NONE;
    // One object literal, so that V8 can do without allocating it.
    return { value: done ? undefined : this.#pairs ? [member, member] : member, done };
  }
}

// Inherits Symbol.iterator, and the iterator helpers where the runtime has them.
Object.setPrototypeOf(SetIterator.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));
Object.defineProperty(SetIterator.prototype, Symbol.toStringTag, { value: 'Set Iterator', configurable: true });
Reflect.deleteProperty(SetIterator.prototype, 'constructor');
