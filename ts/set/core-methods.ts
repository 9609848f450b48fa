// The ES2015 methods. Other modules compare against them, to see whether one has been overridden.

import { describe } from '../base/builtins.js';
import { Walk, each } from '../storage/walk.js';
import { slotOf, type Holder } from '../storage/slot.js';
import * as storage from '../storage/operations.js';

// Method syntax, because a method is no constructor, and a default keeps `length` at the spec's.
export const basics = {
  get size(): number {
    return storage.size(slotOf(this as unknown as Holder, 'size'));
  },

  has(this: Holder, value: unknown): boolean {
    return storage.has(slotOf(this, 'has'), value);
  },

  add(this: Holder, value: unknown): Holder {
    storage.add(this, slotOf(this, 'add'), value);
    return this;
  },

  delete(this: Holder, value: unknown): boolean {
    return storage.remove(this, slotOf(this, 'delete'), value);
  },

  clear(this: Holder): void {
    storage.clear(this, slotOf(this, 'clear'));
  },

  forEach(this: Holder, callback: unknown, thisArg: unknown = undefined): void {
    slotOf(this, 'forEach');
    if (typeof callback !== 'function') {
      throw new TypeError(`forEach needs a function, but got ${describe(callback)}`);
    }
    each(this, (value) => Reflect.apply(callback, thisArg, [value, value, this]));
  },

  values(this: Holder): Walk {
    slotOf(this, 'values');
    return new Walk(this, false);
  },

  entries(this: Holder): Walk {
    slotOf(this, 'entries');
    return new Walk(this, true);
  },
};

const { next } = Walk.prototype;

/** Whether calling `method` on one of our sets would give the unmodified iterator. */
export function isOurIteration(method: unknown): boolean {
  return method === basics.values && Walk.prototype.next === next;
}
