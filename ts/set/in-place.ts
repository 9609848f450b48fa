// Set algebra that changes the receiver. It goes through the receiver's own `add`, `delete` and
// `clear` if any is overridden, so that a subclass or a reactive wrapper sees each change.

import type { Modification } from '../native/addon.js';
import { basics, isOurIteration } from './core-methods.js';
import { addAll } from './bulk-add.js';
import { each } from '../storage/walk.js';
import { SLOT, assertWritable, type Holder } from '../storage/slot.js';
import { Source } from './iterable-argument.js';
import { add, clear, emptyLike, has, settle, tableOf } from '../storage/operations.js';

const byMember: Record<Modification, (set: Holder, source: Source) => void> = {
  update(set, source) {
    addAll(set, source, set.add);
  },

  intersectionUpdate(set, source) {
    const kept = emptyLike(set);
    for (const value of source) {
      if (has(set[SLOT], value)) add(kept, kept[SLOT], value);
    }
    each(set, (value) => has(kept[SLOT], value) || set.delete(value));
    clear(kept, kept[SLOT]);
  },

  differenceUpdate(set, source) {
    for (const value of source) set.delete(value);
  },

  symmetricDifferenceUpdate(set, source) {
    // A value that comes twice must be toggled once.
    const distinct = emptyLike(set);
    addAll(distinct, source, basics.add);
    each(distinct, (value) => (has(set[SLOT], value) ? set.delete(value) : set.add(value)));
    clear(distinct, distinct[SLOT]);
  },
};

export function modify(set: Holder, operation: Modification, iterables: unknown[]): void {
  // An argument that is not iterable is found before anything changes.
  for (const source of iterables.map((iterable) => new Source(iterable))) {
    if (source.iterable === set && isOurIteration(source.method)) {
      if (operation === 'differenceUpdate' || operation === 'symmetricDifferenceUpdate')
        set.clear();
    } else if (!modifyTable(set, operation, source)) {
      byMember[operation](set, source);
    }
  }
}

function modifyTable(set: Holder, operation: Modification, source: Source): boolean {
  const ours = tableOf(set);
  const theirs = ours && source.table();
  if (!theirs || theirs === ours || set.add !== basics.add || set.delete !== basics.delete)
    return false;

  assertWritable(set);
  try {
    ours.modify(operation, theirs, set);
  } finally {
    settle(set);
  }
  return true;
}
