// Set algebra that changes the receiver. It goes through the receiver's own `add`, `delete` and
// `clear` if any is overridden, so that a subclass or a reactive wrapper sees each change.

import { Source } from '../base/iterable.js';
import type { Modification } from '../native/addon.js';
import { formToChange } from '../storage/forms/large-cell.js';
import type { TableForm } from '../storage/forms/table-form.js';
import { add, clear, emptyLike, has } from '../storage/operations.js';
import { SLOT, type Cell } from '../storage/slot.js';
import { settle } from '../storage/transitions.js';
import { each } from '../storage/walks/walk.js';
import { addAll } from './bulk-add.js';
import { core, setBehind, type OurSet } from './core-methods.js';
import { tableOf } from './tables.js';

const byMember: Record<Modification, (set: OurSet, source: Source) => void> = {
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
    addAll(distinct, source, core.add);
    each(distinct, (value) => (has(set[SLOT], value) ? set.delete(value) : set.add(value)));
    clear(distinct, distinct[SLOT]);
  },
};

export function modify(set: OurSet, operation: Modification, iterables: unknown[]): void {
  // An argument that is not iterable is found before anything changes.
  for (const source of iterables.map((iterable) => new Source(iterable))) {
    if (setBehind(source) === set) {
      if (operation === 'differenceUpdate' || operation === 'symmetricDifferenceUpdate')
        set.clear();
    } else if (!modifyTable(set, operation, source)) {
      byMember[operation](set, source);
    }
  }
}

function modifyTable(set: OurSet, operation: Modification, source: Source): boolean {
  const ours = tableOf(set);
  const other = ours && setBehind(source);
  const theirs = other && tableOf(other);
  if (!theirs || theirs === ours || set.add !== core.add || set.delete !== core.delete)
    return false;

  const form = formToChange(set, set[SLOT] as Cell) as TableForm;
  try {
    form.modify(operation, theirs);
  } finally {
    settle(set, form);
  }
  return true;
}
