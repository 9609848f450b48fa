// Members in a table of the Rust core, with its guests, and the era that its cursors are in.

import type { Combination } from '../../native/algebra-calls.js';
import type { Batch, NativeSet } from '../../native/block.js';
import { copied } from '../../native/combining.js';
import { bytes } from '../../native/owners.js';
import * as calls from '../../native/table-calls.js';
import { Table } from '../../native/table.js';
import { brokenCopy } from '../../base/errors.js';
import { NONE, SET, type Cell, type Kind } from '../slot.js';
import { canHost, isStorable } from './admission.js';
import { blank, fewMax } from './few.js';
import { Guests } from './guests.js';
import { Large, type Cursor } from './large-form.js';
import { ANY_SLOT, Era, TableCursor, type Readable } from './table-cursor.js';

/** What a cloner sees of the form, with `reports`. */
const membersProperty: PropertyDescriptor = {
  enumerable: true,
  get(this: TableForm): unknown[] {
    if (!Large.isLive(this)) throw brokenCopy();
    return this.toArray();
  },
};

export class TableForm extends Large implements Readable {
  declare readonly members: unknown[];
  readonly reports: boolean;
  readonly #table: Table;
  #guests: Guests | undefined;
  /** Made for the first cursor. */
  #era: Era | undefined;

  constructor(table: Table, reports: boolean) {
    super();
    this.#table = table;
    this.reports = reports;
    Object.defineProperty(this, 'members', membersProperty);
  }

  /** The members may repeat, if they are numbers. */
  static of(members: Cell, reports: boolean): TableForm {
    const form = new TableForm(new Table(reports), reports);
    try {
      for (let i = 0; i < members.length;) {
        const added = form.#table.addNumbers(members, i, members.length);
        if (added > 0) i += added;
        else if (isStorable(members[i], members.length)) form.store(members[i++]);
        else form.addGuest(members[i++]);
      }
    } catch (error) {
      form.#table.free();
      throw error;
    }
    return form;
  }

  get size(): number {
    return this.#table.size;
  }

  /** The table, if it alone knows all the members: tickets mean nothing to another table. */
  override get native(): Table | undefined {
    return this.#guests === undefined ? this.#table : undefined;
  }

  has(value: unknown): boolean {
    return (
      this.isGuest(value) || (this.mayStore(value) && calls.find(this.#table.handle, value) >= 0)
    );
  }

  /** A table that was made from a SetMap's sets has their strings, however long. */
  private mayStore(value: unknown): boolean {
    return (
      isStorable(value) ||
      (typeof value === 'string' && value.length <= calls.longest(this.#table.handle))
    );
  }

  private isGuest(value: unknown): boolean {
    return this.#guests !== undefined && typeof value !== 'number' && this.#guests.has(value);
  }

  add(value: unknown): boolean {
    if (typeof value === 'number' || (isStorable(value, this.size) && !this.isGuest(value))) {
      this.store(value);
    } else if (!this.has(value)) {
      if (!canHost((this.#guests?.size ?? 0) + 1, this.size)) return false;
      this.addGuest(value);
    }
    return true;
  }

  private store(value: unknown): void {
    try {
      this.#table.add(value);
    } catch (error) {
      // Holes count against the limits, so closing them may make room.
      if (calls.slots(this.#table.handle) === this.size) throw error;
      this.compact();
      this.#table.add(value);
    }
  }

  private addGuest(value: unknown): void {
    const guests = this.#guests ?? new Guests();
    guests.add(value, (ticket) => this.store(ticket));
    this.#guests = guests;
  }

  delete(value: unknown): boolean {
    const ticket = this.isGuest(value) ? this.#guests?.ticketOf(value) : undefined;
    if (ticket === undefined && !this.mayStore(value)) return false;
    const outcome = this.#table.remove(ticket ?? value);
    if (ticket !== undefined && this.#guests?.delete(value) === 0) this.#guests = undefined;
    if (outcome < 0) return false;
    const slot = Math.floor(outcome / 2);
    this.changed(slot, outcome > slot * 2);
    return true;
  }

  modify(how: Combination, other: NativeSet): void {
    try {
      this.#table.modify(how, other);
    } finally {
      this.changed(ANY_SLOT, calls.isSparse(this.#table.handle));
    }
  }

  private changed(slot: number, isSparse: boolean): void {
    this.#era?.changed(slot);
    if (isSparse) this.compact();
  }

  private compact(): void {
    const holes = this.holesForCursors();
    calls.compact(this.#table.handle);
    this.#era = holes && this.#era?.end(holes);
  }

  private holesForCursors(): Uint32Array | undefined {
    return this.isWalked ? calls.holes(this.#table.handle) : undefined;
  }

  first(): unknown {
    return this.cursor().next();
  }

  read(from: number, count: number, batch: Batch): void {
    this.#table.read(from, count, batch, NONE);
    this.#guests?.redeem(batch.values, batch.length);
  }

  suitsItsMembers(): boolean {
    return this.size > fewMax(SET) && canHost(this.#guests?.size ?? 0, this.size);
  }

  toArray(): unknown[] {
    const members = calls.readAll(this.#table, blank(this.size));
    this.#guests?.redeem(members, members.length);
    return members;
  }

  copy({ reports }: Kind): TableForm {
    const form = new TableForm(copied(this.#table, reports), reports);
    form.#guests = this.#guests && new Guests(this.#guests);
    return form;
  }

  cursor(passed: number = 0): Cursor {
    const cursor = new TableCursor(this, (this.#era ??= new Era()), 0);
    for (let i = 0; i < passed; i++) cursor.next();
    return cursor;
  }

  landing(): (passed: number) => Cursor {
    // A new table has no holes, so a count of members is a slot.
    const era = (this.#era ??= new Era());
    return (passed) => new TableCursor(this, era, passed);
  }

  protected release(keepPositions: boolean): void {
    if (keepPositions) this.#era?.end(calls.holes(this.#table.handle));
    this.#guests = undefined;
    this.#table.free();
  }

  heapBytes(): number {
    return 112 + (this.#guests?.bytes() ?? 0);
  }

  nativeBytes(): number {
    return bytes(this.#table.handle);
  }
}
