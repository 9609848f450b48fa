// Members in a table of the Rust core, with its guests, and the era that its cursors are in.

import type { Modification } from '../../native/addon.js';
import type { Batch } from '../../native/block.js';
import { Table } from '../../native/table.js';
import { brokenCopy } from '../../base/errors.js';
import { NONE, SET, type Kind } from '../slot.js';
import { canHost, isStorable } from './admission.js';
import { fewMax } from './few.js';
import { Guests } from './guests.js';
import { Large, type Cursor } from './large-form.js';
import { ANY_SLOT, Era, TableCursor, type Readable } from './table-cursor.js';

export class TableForm extends Large implements Readable {
  declare readonly members: unknown[];
  declare readonly reports: boolean;
  readonly #table: Table;
  #guests: Guests | undefined;
  /** Made for the first cursor. */
  #era: Era | undefined;

  /** All that a cloner sees of the form. */
  static readonly #properties: PropertyDescriptorMap = {
    members: { enumerable: true, get: TableForm.whenLive((form) => form.toArray()) },
    reports: { enumerable: true, get: TableForm.whenLive((form) => form.#table.reports) },
  };

  private static whenLive(read: (form: TableForm) => unknown): () => unknown {
    return function (this: TableForm) {
      if (!Large.isLive(this)) throw brokenCopy();
      return read(this);
    };
  }

  constructor(table: Table) {
    super();
    this.#table = table;
    Object.defineProperties(this, TableForm.#properties);
  }

  static of(members: unknown[], reports: boolean): TableForm {
    const form = new TableForm(new Table(reports));
    form.#table.fill(() => {
      for (let i = 0; i < members.length;) {
        const added = form.#table.addNumbers(members, i, members.length);
        if (added > 0) i += added;
        else if (isStorable(members[i], members.length)) form.store(members[i++]);
        else form.addGuest(members[i++]);
      }
    });
    return form;
  }

  get size(): number {
    return this.#table.size;
  }

  /** The table, if it alone knows all the members: tickets mean nothing to another table. */
  get wholeTable(): Table | undefined {
    return this.#guests === undefined ? this.#table : undefined;
  }

  has(value: unknown): boolean {
    return this.isGuest(value) || (this.mayStore(value) && this.#table.has(value));
  }

  /** A table that was made from a SetMap's sets has their strings, however long. */
  private mayStore(value: unknown): boolean {
    return (
      isStorable(value) || (typeof value === 'string' && value.length <= this.#table.longest())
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
      if (this.#table.slots() === this.size) throw error;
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

  modify(operation: Modification, other: Table): void {
    try {
      this.#table.modify(operation, other);
    } finally {
      this.changed(ANY_SLOT, this.#table.isSparse());
    }
  }

  private changed(slot: number, isSparse: boolean): void {
    this.#era?.changed(slot);
    if (isSparse) this.compact();
  }

  private compact(): void {
    const holes = this.holesForCursors();
    this.#table.compact();
    this.#era = holes && this.#era?.end(holes);
  }

  private holesForCursors(): Uint32Array | undefined {
    return this.isWalked ? this.#table.holes() : undefined;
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
    const members = [];
    const cursor = this.cursor();
    for (let value = cursor.next(); value !== NONE; value = cursor.next()) members.push(value);
    return members;
  }

  copy({ reports }: Kind): TableForm {
    const form = new TableForm(this.#table.copy(reports));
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
    if (keepPositions) this.#era?.end(this.#table.holes());
    this.#guests = undefined;
    this.#table.free();
  }

  heapBytes(): number {
    return 240 + (this.#guests?.bytes() ?? 0);
  }

  nativeBytes(): number {
    return this.#table.bytes();
  }
}
