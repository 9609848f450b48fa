// `util.inspect` is handed a built-in Set to print in our place, so its options all just work.

import { BuiltinSet } from '../base/builtins.js';
import { every } from '../storage/walks/walk.js';
import { SLOT, isHolder, type Holder } from '../storage/slot.js';
import { size } from '../storage/operations.js';

export interface InspectOptions {
  depth?: number | null;
  maxArrayLength?: number | null;
}
export type Inspect = (value: unknown, options: InspectOptions) => string;

/** Past this size, the stand-in holds only the members that will be shown. */
const MAX_COPIED = 2 ** 16;

/** Node spots a cycle by meeting an object again, so a set must keep its stand-in for a while. */
let standIns: WeakMap<Holder, Set<unknown>> | undefined;
const beingPrinted = new WeakSet<Holder>();

export function inspectSet(
  set: Holder,
  depth: number | null,
  options: InspectOptions,
  inspect: Inspect,
): unknown {
  if (!isHolder(set)) return set;
  const fullSize = size(set[SLOT]);
  const shown = Math.max(options.maxArrayLength ?? Infinity, 1);
  const copied = fullSize > MAX_COPIED ? Math.min(shown, fullSize) : fullSize;
  const standIn = remembered(set, makeStandIn(set, copied));
  if (copied === fullSize || beingPrinted.has(set)) return standIn;

  beingPrinted.add(set);
  try {
    return inspect(standIn, { ...options, depth }).replace(`(${copied})`, `(${fullSize})`);
  } finally {
    beingPrinted.delete(set);
  }
}

function makeStandIn(set: Holder, count: number): Set<unknown> {
  class StandIn extends BuiltinSet<unknown> {}
  Object.defineProperty(StandIn, 'name', { value: set.constructor?.name });
  Object.defineProperty(StandIn.prototype, Symbol.toStringTag, { value: '' });
  Object.defineProperty(StandIn.prototype, 'size', { get: () => size(set[SLOT]) });

  const standIn = new StandIn();
  let left = count;
  every(set, (value) => BuiltinSet.prototype.add.call(standIn, value) && --left > 0);
  const fields: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(set as object);
  delete fields[SLOT];
  return Object.defineProperties(standIn, fields);
}

/** The set's earlier stand-in, unless the set has changed since. */
function remembered(set: Holder, fresh: Set<unknown>): Set<unknown> {
  if (standIns === undefined) {
    standIns = new WeakMap();
    void Promise.resolve().then(() => (standIns = undefined));
  }
  const earlier = standIns.get(set);
  if (earlier !== undefined) {
    const [before, after] = [contents(earlier), contents(fresh)];
    if (before.length === after.length && before.every((item, i) => Object.is(item, after[i])))
      return earlier;
  }
  standIns.set(set, fresh);
  return fresh;
}

function contents(standIn: Set<unknown>): unknown[] {
  const fields = Reflect.ownKeys(standIn).flatMap((key) => [
    key,
    ...Object.values(Reflect.getOwnPropertyDescriptor(standIn, key) ?? {}),
  ]);
  return [fields.length, ...fields, ...standIn];
}
