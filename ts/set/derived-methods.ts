// The properties of both prototypes, with the attributes that the built-in's have.

import * as algebra from './algebra.js';
import { basics } from './core-methods.js';
import { BuiltinSet, describe } from '../base/builtins.js';
import { modify } from './in-place.js';
import { inspectSet, type Inspect, type InspectOptions } from '../interop/inspect.js';
import { each } from '../storage/walk.js';
import { OtherSet } from './set-like-argument.js';
import { EMPTY, SLOT, slotOf, type Holder } from '../storage/slot.js';
import { copy, first, size } from '../storage/operations.js';

/**
 * Checks the receiver of a method that reads every member. A reactive proxy, known by the methods
 * that it swaps, learns of that read through `size`. Any other receiver sees no call, as the spec says.
 */
function beginRead(set: Holder, method: string): void {
  slotOf(set, method);
  if (set.forEach !== Object.getPrototypeOf(set)?.forEach && !Object.hasOwn(set, 'forEach'))
    void set.size;
}

type Operation = (set: Holder, other: OtherSet) => unknown;

const withAnotherSet: Record<string, Operation> = {
  union: algebra.union,
  intersection: algebra.intersection,
  difference: algebra.difference,
  symmetricDifference: algebra.symmetricDifference,
  isSubsetOf: algebra.isSubsetOf,
  isSupersetOf: algebra.isSupersetOf,
  isDisjointFrom: algebra.isDisjointFrom,
  equals: (set, other) => size(set[SLOT]) === other.size && algebra.isSubsetOf(set, other),
  isProperSubsetOf: (set, other) => size(set[SLOT]) < other.size && algebra.isSubsetOf(set, other),
  isProperSupersetOf: (set, other) =>
    size(set[SLOT]) > other.size && algebra.isSupersetOf(set, other),
};

const binary = Object.entries(withAnotherSet).map(([name, operation]) => ({
  [name](this: Holder, other: unknown): unknown {
    beginRead(this, name);
    return operation(this, new OtherSet(other, name));
  },
}));

const modifications = [
  'update',
  'intersectionUpdate',
  'differenceUpdate',
  'symmetricDifferenceUpdate',
] as const;

const inPlace = modifications.map((name) => ({
  [name](this: Holder, ...iterables: unknown[]): Holder {
    slotOf(this, name);
    modify(this, name, iterables);
    return this;
  },
}));

// Removals go through `this`, so that a subclass or a reactive wrapper sees them.
const extras = {
  copy(this: Holder): Holder {
    beginRead(this, 'copy');
    return copy(this);
  },

  toSet(this: Holder): Set<unknown> {
    beginRead(this, 'toSet');
    const result = new BuiltinSet();
    each(this, (value) => result.add(value));
    return result;
  },

  remove(this: Holder, value: unknown): void {
    slotOf(this, 'remove');
    if (!this.delete(value)) throw new RangeError(`remove: ${describe(value)} is not in the set`);
  },

  pop(this: Holder): unknown {
    const slot = slotOf(this, 'pop');
    if (slot === EMPTY) return undefined;
    const value = first(slot);
    this.delete(value);
    return value;
  },

  [Symbol.for('nodejs.util.inspect.custom')](
    this: Holder,
    depth: number | null,
    options: InspectOptions,
    inspect: Inspect,
  ): unknown {
    return inspectSet(this, depth, options, inspect);
  },
};

const disposal = Symbol.dispose && {
  [Symbol.dispose](this: Holder): void {
    slotOf(this, '[Symbol.dispose]');
    this.clear();
  },
};

const aliases = { keys: basics.values, [Symbol.iterator]: basics.values };

export const methods: PropertyDescriptorMap = {
  [Symbol.toStringTag]: { value: 'Set', configurable: true },
};

for (const group of [basics, aliases, ...binary, ...inPlace, extras, disposal ?? {}]) {
  for (const key of Reflect.ownKeys(group)) {
    methods[key] = { ...Object.getOwnPropertyDescriptor(group, key), enumerable: false };
  }
}
