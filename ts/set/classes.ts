// The two public classes. They share every method, and differ in how the slot starts.

// oxlint-disable no-unsafe-declaration-merging -- `complete` installs what the interfaces declare.

import type { ClassName, SetMembers } from './types.js';
import { BuiltinSet } from '../base/builtins.js';
import { fill } from './bulk-add.js';
import { methods } from './derived-methods.js';
import { EMPTY, KIND, SLOT, type Holder, type Kind } from '../storage/slot.js';

export interface NanoSet<T = any> extends SetMembers<T, 'NanoSet'> {}

/**
 * A `Set` that takes 32 bytes with no member or one, and holds large sets of primitives in native
 * memory, which it reports to the garbage collector. The default choice.
 */
export class NanoSet<T = any> {
  /** Makes a set of the values of `iterable`. Numbers in an array or typed array go in bulk. O(n). */
  constructor(iterable: Iterable<T> | null | undefined = undefined) {
    const set = this as unknown as Holder;
    set[SLOT] = EMPTY;
    if (iterable !== undefined && iterable !== null) fill(set, iterable);
  }

  /** The class that this is read from, as for `Set`. O(1). */
  static get [Symbol.species](): SetConstructor {
    return this;
  }
}

export interface PicoSet<T = any> extends SetMembers<T, 'PicoSet'> {}

/**
 * A `Set` that takes 24 bytes until it first gets a member, and 64 with one. It does not report its
 * native memory. For long-lived data in which over 80% of the sets never get a member.
 */
export class PicoSet<T = any> {
  /** Makes a set of the values of `iterable`. Numbers in an array or typed array go in bulk. O(n). */
  constructor(iterable: Iterable<T> | null | undefined = undefined) {
    if (iterable !== undefined && iterable !== null) fill(this as unknown as Holder, iterable);
  }

  /** The class that this is read from, as for `Set`. O(1). */
  static get [Symbol.species](): SetConstructor {
    return this;
  }
}

function complete(Class: new () => object, name: ClassName): void {
  const kind: Kind = { name, Class: Class as Kind['Class'] };
  // A minifier may have renamed the class.
  Object.defineProperty(Class, 'name', { value: name });
  Object.setPrototypeOf(Class.prototype, BuiltinSet.prototype);
  Object.defineProperties(Class.prototype, { ...methods, [KIND]: { value: kind } });

  // V8 fixes a class's instance size after its first few instances, to fit what they hold by then.
  for (let i = 0; i < 10; i++) Reflect.construct(Class, []);
}

Object.defineProperty(PicoSet.prototype, SLOT, { value: EMPTY, writable: true });
complete(NanoSet, 'NanoSet');
complete(PicoSet, 'PicoSet');
