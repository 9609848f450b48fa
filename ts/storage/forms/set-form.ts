// Members in a built-in Set: objects, symbols and strings, and sets too small for a table.

import { BuiltinSet } from '../../base/builtins.js';
import { SET } from '../slot.js';
import { belongsInTable } from './admission.js';
import { SetCursor } from './builtin-cursor.js';
import { BuiltinForm, SET_ENTRY_BYTES } from './builtin-form.js';
import { fewMax } from './few.js';
import type { Cursor } from './large-form.js';

/** Half the size at which it left the array, so that a set on the border stays where it is. */
const SHRINK_AT = fewMax(SET) / 2;

export class SetForm extends BuiltinForm<Set<unknown>> {
  constructor(members: Iterable<unknown>) {
    super(new BuiltinSet(members));
  }

  get size(): number {
    return this.members.size;
  }

  has(value: unknown): boolean {
    return this.members.has(value);
  }

  add(value: unknown): boolean {
    if (this.members.size === this.fullAt) return this.addWhenFull(value);
    this.members.add(value);
    return true;
  }

  private addWhenFull(value: unknown): boolean {
    if (this.members.has(value)) return true;
    if (belongsInTable(this.members)) return false;
    this.members.add(value);
    this.outgrown();
    return true;
  }

  suitsItsMembers(): boolean {
    return this.members.size > SHRINK_AT;
  }

  toArray(): unknown[] {
    return [...this.members];
  }

  copy(): SetForm {
    return new SetForm(this.members);
  }

  cursor(): Cursor {
    return new SetCursor(this, this.members);
  }

  heapBytes(): number {
    return this.bytes(SET_ENTRY_BYTES);
  }
}
