// Members in a built-in Set: objects, symbols and strings, and sets too small for a table.

import { BuiltinSet } from '../../base/builtins.js';
import { SET } from '../slot.js';
import { belongsInTable } from './admission.js';
import { SetCursor, skip } from './builtin-cursor.js';
import { BuiltinForm, SET_ENTRY_BYTES } from './builtin-form.js';
import { shrinkAt } from './few.js';
import type { Cursor } from './large-form.js';

export class SetForm extends BuiltinForm<Set<unknown>> {
  static of(members: Iterable<unknown>): SetForm {
    return new SetForm(new BuiltinSet(members));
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
    return this.members.size > shrinkAt(SET);
  }

  toArray(): unknown[] {
    return [...this.members];
  }

  copy(): SetForm {
    return SetForm.of(this.members);
  }

  cursor(passed: number = 0): Cursor {
    return new SetCursor(this, skip(this.members.values(), passed));
  }

  heapBytes(): number {
    return this.bytes(SET_ENTRY_BYTES);
  }
}
