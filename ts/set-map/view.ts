// What `SetMap.get` returns: a store and a key. The common methods go straight to the store, and the
// rest are NanoSet's own, which find the key's set through a slot made on demand.

import { BuiltinSet, isPlainValue } from '../base/builtins.js';
import { inspector } from '../interop/inspect.js';
import { asMethods, contentsProperty, inherit } from '../interop/prototype.js';
import type { Combination, Comparison } from '../native/addon.js';
import { NanoSet } from '../set/classes.js';
import { methods as setMethods } from '../set/derived-methods.js';
import { TableForm } from '../storage/forms/table-form.js';
import { adopt } from '../storage/operations.js';
import { KIND, SLOT, type Holder } from '../storage/slot.js';
import { ReaderIterator } from './iterator.js';
import { COMBINATIONS, COMPARISONS, NativeStore } from './native-store.js';
import { KEY, STORE, isView, storeOf, type Store, type View } from './store.js';
import { ViewForm } from './view-form.js';

export class KeyView implements View {
  readonly [STORE]: Store;
  readonly [KEY]: unknown;

  constructor(store: Store, key: unknown) {
    this[STORE] = store;
    this[KEY] = key;
  }
}

const direct = {
  get size(): number {
    const view = this as unknown as View;
    return storeOf(view, 'size', true).sizeAt(view[KEY]);
  },

  has(this: View, value: unknown): boolean {
    return storeOf(this, 'has', true).has(this[KEY], value);
  },

  add(this: View, value: unknown): View {
    storeOf(this, 'add', true).add(this[KEY], value);
    return this;
  },

  delete(this: View, value: unknown): boolean {
    return storeOf(this, 'delete', true).remove(this[KEY], value);
  },

  values(this: View): ReaderIterator {
    return new ReaderIterator(storeOf(this, 'values', true).members(this[KEY]));
  },
};

type Native = View & { [STORE]: NativeStore };

/** Whether Rust can read its set, with nothing overridden that would tell. */
function isNative(view: unknown): view is Native {
  return (
    isView(view) &&
    Object.getPrototypeOf(view) === KeyView.prototype &&
    Object.getOwnPropertyNames(view).length === 0 &&
    storeOf(view, 'algebra', true) instanceof NativeStore &&
    isPlainValue(view[KEY])
  );
}

function combine(operation: Combination, ours: Native, theirs: Native): Holder {
  const result = new NanoSet() as unknown as Holder;
  adopt(
    result,
    new TableForm(ours[STORE].combine(operation, ours[KEY], theirs[STORE], theirs[KEY])),
  );
  return result;
}

function compare(operation: Comparison, ours: Native, theirs: Native): boolean {
  return ours[STORE].compare(operation, ours[KEY], theirs[STORE], theirs[KEY]);
}

const sizeOf = (view: Native): number => view[STORE].sizeAt(view[KEY]);

const inRust: Record<string, (ours: Native, theirs: Native) => unknown> = {
  ...Object.fromEntries(COMBINATIONS.map((name) => [name, combine.bind(undefined, name)])),
  ...Object.fromEntries(COMPARISONS.map((name) => [name, compare.bind(undefined, name)])),
  equals: (a, b) => sizeOf(a) === sizeOf(b) && compare('isSubsetOf', a, b),
  isProperSubsetOf: (a, b) => sizeOf(a) < sizeOf(b) && compare('isSubsetOf', a, b),
  isProperSupersetOf: (a, b) => sizeOf(a) > sizeOf(b) && compare('isSupersetOf', a, b),
};

const algebra = Object.entries(inRust).map(([name, operation]) => ({
  [name](this: View, other: unknown): unknown {
    if (isNative(this) && isNative(other)) return operation(this, other);
    return Reflect.apply(setMethods[name].value, this, [other]);
  },
}));

const inspection = inspector((view: View) =>
  isView(view)
    ? {
        name: 'Set',
        size: () => view[STORE].sizeAt(view[KEY]),
        values: direct.values.call(view) as unknown as Iterable<unknown>,
      }
    : undefined,
);

const aliases = { keys: direct.values, [Symbol.iterator]: direct.values };

Object.defineProperty(KeyView, 'name', { value: 'SetView' });
Object.defineProperties(KeyView.prototype, {
  ...setMethods,
  ...asMethods(direct, aliases, ...algebra, inspection),
  [Symbol.toStringTag]: { value: 'Set', configurable: true },
});
inherit(KeyView.prototype, BuiltinSet.prototype, {
  ...contentsProperty(function (this: View) {
    return isView(this) ? Reflect.apply(setMethods.toSet.value, this, []) : undefined;
  }),
  [KIND]: { value: (NanoSet.prototype as unknown as Holder)[KIND] },
  [SLOT]: {
    get(this: View & Holder): unknown {
      if (!isView(this)) return undefined;
      const form = new ViewForm(storeOf(this, 'A view', true), this[KEY]);
      form.owner = this;
      return [form];
    },
    // Every change has reached the store by the time that the slot is written.
    set(): void {},
  },
});
