// Members in a table of the Rust core, with its guests, and the era that its cursors are in.

import type { Modification } from '../../native/addon.js';
import { Table } from '../../native/table.js';
import { brokenCopy } from '../../base/errors.js';
import { NONE, SET, type Kind } from '../slot.js';
import { canHost, isStorable } from './admission.js';
import { fewMax } from './few.js';
import { Guests } from './guests.js';
import { Large, type Cursor } from './large-form.js';
import { ANY_SLOT, Era, TableCursor, type Readable } from './table-cursor.js';

const membersProperty: PropertyDescriptor = {
  enumerable: true,
  get(this: TableForm): unknown[] {
    if (!Large.isLive(this)) throw brokenCopy();
    return this.toArray();
  },
};

export class TableForm extends Large implements Readable {
  declare readonly members: unknown[];
  /** For a cloner to carry over. */
  readonly reports: boolean;
  readonly #table: Table;
  #guests: Guests | undefined;
  /** Made for the first cursor. */
  #era: Era | undefined;

  constructor(table: Table) {
    super();
    this.reports = table.reports;
    this.#table = table;
    Object.defineProperty(this, 'members', membersProperty);
  }

  static of(members: Iterable<unknown>, reports: boolean): TableForm {
    const form = new TableForm(new Table(reports));
    form.#table.fill(() => {
      for (const member of members) {
        if (isStorable(member)) form.store(member);
        else form.addGuest(member);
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
    return isStorable(value) ? this.#table.has(value) : this.#guests?.has(value) === true;
  }

  add(value: unknown): boolean {
    if (isStorable(value)) {
      this.store(value);
    } else if (!this.#guests?.has(value)) {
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
    let stored = value;
    if (!isStorable(value)) {
      stored = this.#guests?.delete(value);
      if (stored === undefined) return false;
      if (this.#guests?.size === 0) this.#guests = undefined;
    }
    const slot = this.#table.remove(stored);
    if (slot >= 0) this.changed(slot);
    return slot >= 0;
  }

  modify(operation: Modification, other: Table): void {
    try {
      this.#table.modify(operation, other);
    } finally {
      this.changed(ANY_SLOT);
    }
  }

  private changed(slot: number): void {
    this.#era?.changed(slot);
    if (this.#table.isSparse) this.compact();
  }

  private compact(): void {
    this.endEra();
    this.#table.compact();
  }

  private endEra(): void {
    this.#era = this.isWalked ? this.#era?.end(this.#table.holes()) : undefined;
  }

  first(): unknown {
    const batch: unknown[] = [NONE];
    this.read(this.seek(0), 1, batch);
    return batch[0];
  }

  seek(slot: number): number {
    return this.#table.seek(slot);
  }

  read(slot: number, count: number, into: unknown[]): number {
    const length = this.#table.read(slot, count, into, NONE);
    this.#guests?.redeem(into, length);
    return length;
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

  cursor(): Cursor {
    return new TableCursor(this, (this.#era ??= new Era()), 0);
  }

  landing(): (passed: number) => Cursor {
    // A new table has no holes, so a count of members is a slot.
    const era = (this.#era ??= new Era());
    return (passed) => new TableCursor(this, era, passed);
  }

  protected release(keepPositions: boolean): void {
    if (keepPositions) this.endEra();
    this.#guests = undefined;
    this.#table.free();
  }

  heapBytes(): number {
    return 232 + (this.#guests?.bytes() ?? 0);
  }

  nativeBytes(): number {
    return this.#table.bytes();
  }
}
