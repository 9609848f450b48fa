// The cell of a large form, which keeps a clone of the set independent.
//
// lodash clones a set by cloning its slot: it calls `new cell.constructor()`, and assigns each
// element. The second is our very form, or a lifeless copy of it. Either way it lists the members.

import type { Cell } from '../slot.js';
import { HeapForm } from './builtin-form.js';
import type { Large } from './large-form.js';
import { NativeForm } from './table-form.js';

function LargeCell(): Cell {
  return Object.defineProperty(largeCell(undefined), 1, {
    set(this: Cell, given: Large): void {
      const value =
        given instanceof NativeForm
          ? NativeForm.of(given.members, given.className)
          : new HeapForm(given.members);
      Object.defineProperty(this, 1, { value, writable: true });
    },
  });
}
Object.setPrototypeOf(LargeCell.prototype, Array.prototype);

export function largeCell(form: Large | undefined): Cell {
  return Object.setPrototypeOf([-0, form], LargeCell.prototype);
}
