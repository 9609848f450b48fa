// Entries in a built-in Map.

import { BuiltinMap } from '../../base/builtins.js';
import { MAP, type Cell } from '../slot.js';
import { MapCursor } from './builtin-cursor.js';
import { BuiltinForm, MAP_ENTRY_BYTES } from './builtin-form.js';
import { shrinkAt } from './few.js';
import type { Cursor } from './large-form.js';

export class MapForm extends BuiltinForm<Map<unknown, unknown>> {
  static of(cell: Cell): MapForm {
    const [members, count] = [new BuiltinMap<unknown, unknown>(), cell.length / 2];
    for (let i = 0; i < count; i++) members.set(cell[count + i], cell[i]);
    return new MapForm(members);
  }

  get size(): number {
    return this.members.size;
  }

  has(key: unknown): boolean {
    return this.members.has(key);
  }

  add(key: unknown, value: unknown): boolean {
    if (this.members.set(key, value).size > this.fullAt) this.outgrown();
    return true;
  }

  suitsItsMembers(): boolean {
    return this.members.size > shrinkAt(MAP);
  }

  toArray(): unknown[] {
    return [...this.members.values(), ...this.members.keys()];
  }

  copy(): MapForm {
    return new MapForm(new BuiltinMap(this.members));
  }

  cursor(passed: number = 0): Cursor {
    return new MapCursor(this, this.members, passed);
  }

  protected override release(keepPositions: boolean): void {
    super.release(keepPositions);
    // A paused cursor needs the keys, and would keep the values alive too.
    for (const key of this.members.keys()) this.members.set(key, undefined);
  }

  heapBytes(): number {
    return this.bytes(MAP_ENTRY_BYTES);
  }
}
