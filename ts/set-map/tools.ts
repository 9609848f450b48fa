// What serialisers and Sinon look for. None of it is public.

import { readAll, storeOf, STORE, hasStore, isView, type Store, type Stored } from './store.js';

/**
 * `JSON.stringify` passes a key, and gets what it would for a built-in. Snapshot printers and msgpackr
 * pass none, and get a built-in from `convert`.
 */
export function toJsonProperty(convert: Function): PropertyDescriptorMap {
  const value = function (this: Stored, key: unknown): unknown {
    return typeof key === 'string' || !hasStore(this) ? {} : Reflect.apply(convert, this, []);
  };
  return { toJSON: { value, writable: true } };
}

/**
 * Sinon calls any two iterables of one length equal, unless they look like jQuery's. The name is
 * empty, so that a test of its truth finds no jQuery.
 */
export const forSinon: PropertyDescriptorMap = {
  jquery: { value: '', writable: true },
  is: {
    writable: true,
    value(this: Stored, other: unknown): boolean {
      return hasStore(other) && !isView(other) && haveSamePairs(storeOf(this, 'is'), other[STORE]);
    },
  },
};

function haveSamePairs(a: Store, b: Store): boolean {
  const hasAll = (key: unknown): boolean =>
    readAll(a.members(key)).every((member) => b.has(key, member));
  return a.pairCount === b.pairCount && readAll(a.keys()).every(hasAll);
}
