// Members in a table of the Rust core.

import { addon, giveBackOwner, takeOwner } from '../../native/addon.js';
import type {
  Combination,
  Comparison,
  Modification,
  NumberBlock,
  Owner,
} from '../../native/addon.js';
import type { ClassName } from '../../set/types.js';
import { Era } from '../era.js';
import type { Cursor, Landing } from '../trail.js';
import { NativeCursor } from './table-cursor.js';
import { anyWalkOpen } from '../watch.js';
import { NONE, type Holder } from '../slot.js';
import { canHost, isStorable } from './admission.js';
import { FEW_MAX } from './few.js';
import { Guests } from './guests.js';
import { capacityFor, hashTableBytes } from './builtin-form.js';
import { Large } from './large-form.js';
import { drain, enqueue, extendRun } from '../../native/queue.js';

const NO_HANDLE = 0;
const UNKNOWN = -1;
const ANY_SLOT = -1;

const pack = (...values: unknown[]): unknown[] => values;

export class NativeForm extends Large {
  readonly className: ClassName;
  /** The table lives as long as this object does. */
  readonly #owner: Owner;
  #handle: number;
  /** UNKNOWN from when the queue is opened for this table until it is next drained. */
  #size = 0;
  /** Changes whenever what a cursor has read ahead may be out of date. */
  #version = 0;
  #changedSlot = ANY_SLOT;
  /** Made for the first cursor. */
  #era: Era | undefined;
  #guests: Guests | undefined;

  private constructor(name: ClassName) {
    super(NONE);
    this.className = name;
    this.#owner = takeOwner(name);
    this.#handle = this.#owner.handle;
  }

  static of(members: unknown[], name: ClassName): NativeForm {
    return new NativeForm(name).filledBy((form) => {
      if (members.every((member) => typeof member === 'number')) {
        form.addNumbers(new Float64Array(members as number[]), members.length);
        return;
      }
      for (const member of members) {
        if (isStorable(member)) form.store(member);
        else form.addGuest(member);
      }
    });
  }

  private filledBy(fill: (form: NativeForm) => void): NativeForm {
    try {
      fill(this);
    } catch (error) {
      this.clear();
      throw error;
    }
    this.#size = addon.size(this.handle);
    // Known from the start, so that its removal is noticed.
    if (this.#size > 0) this.first();
    return this;
  }

  get size(): number {
    if (this.#size === UNKNOWN) this.catchUp();
    return this.#size;
  }

  /** Every call to Rust gets the handle here, and so sees the numbers that were queued. */
  private get handle(): number {
    if (this.#size === UNKNOWN) this.catchUp();
    return this.#handle;
  }

  private catchUp(): void {
    drain(this.#handle);
    this.#size = addon.size(this.#handle);
  }

  get version(): number {
    return this.#version;
  }

  /** Tickets mean nothing to another table, so algebra in Rust needs two tables without them. */
  get hasGuests(): boolean {
    return this.#guests !== undefined;
  }

  has(value: unknown): boolean {
    return isStorable(value) ? addon.has(this.handle, value) : this.#guests?.has(value) === true;
  }

  add(value: unknown): boolean {
    return enqueue(this.#handle, value) || this.addNow(value);
  }

  private addNow(value: unknown): boolean {
    if (isStorable(value)) {
      this.store(value);
      if (typeof value === 'number' && extendRun(this.#handle)) this.#size = UNKNOWN;
    } else if (!this.#guests?.has(value)) {
      if (!canHost((this.#guests?.size ?? 0) + 1, this.size)) return false;
      this.addGuest(value);
    }
    return true;
  }

  private store(value: unknown): void {
    try {
      if (addon.add(this.handle, value)) this.#size++;
    } catch (error) {
      // Holes count against the limits, so closing them may make room.
      if (addon.slots(this.handle) === this.#size) throw error;
      this.compact();
      this.store(value);
    }
  }

  private addGuest(value: unknown): void {
    const guests = this.#guests ?? new Guests();
    guests.add(value, (ticket) => this.store(ticket));
    this.#guests = guests;
  }

  addNumbers(block: NumberBlock, count: number): void {
    try {
      addon.addAll(this.handle, block, count);
    } finally {
      this.#size = addon.size(this.handle);
    }
  }

  protected remove(value: unknown): boolean {
    let stored = value;
    if (!isStorable(value)) {
      stored = this.#guests?.delete(value);
      if (stored === undefined) return false;
      if (this.#guests?.size === 0) this.#guests = undefined;
    }
    const outcome = addon.remove(this.handle, stored);
    // One number for one crossing: twice the slot, plus 1 if the table is now sparse.
    if (outcome < 0) return false;
    this.#size--;
    this.changed(Math.floor(outcome / 2));
    if (outcome % 2 === 1) this.compact();
    return true;
  }

  private changed(slot: number): void {
    this.#version++;
    this.#changedSlot = slot;
  }

  /** Whether the slots from `from` on hold what they did at `version`. May say no when they do. */
  isIntact(version: number, from: number): boolean {
    return (
      version + 1 === this.#version && this.#changedSlot !== ANY_SLOT && this.#changedSlot < from
    );
  }

  private compact(): void {
    this.endEra();
    addon.compact(this.handle);
  }

  /** Leaves open cursors the holes, from which they work out where their slot has gone. */
  private endEra(): void {
    this.changed(ANY_SLOT);
    if (this.#era === undefined || !anyWalkOpen()) return;
    const holes = new Uint32Array(Math.ceil(addon.slots(this.handle) / 32));
    addon.readHoles(this.handle, holes);
    this.#era = this.#era.end(holes);
  }

  combine(operation: Combination, other: NativeForm): NativeForm {
    return new NativeForm(this.className).filledBy((form) =>
      addon[operation](form.handle, this.handle, other.handle),
    );
  }

  compare(operation: Comparison, other: NativeForm): boolean {
    return addon[operation](this.handle, other.handle);
  }

  modify(operation: Modification, other: NativeForm, owner: Holder): void {
    try {
      addon[operation](this.handle, other.handle);
    } finally {
      this.#size = addon.size(this.handle);
      this.changed(ANY_SLOT);
      this.checkFirst(owner);
      if (addon.isSparse(this.handle)) this.compact();
    }
  }

  protected findFirst(): unknown {
    const stored = addon.first(this.handle, 0);
    return this.#guests ? this.#guests.redeem(stored) : stored;
  }

  /** The first member's slot at or after `slot`, or -1. */
  seek(slot: number): number {
    return addon.seek(this.handle, slot);
  }

  /** What up to `count` slots hold, from a member's slot on, with -0 for a hole. */
  read(slot: number, count: number): unknown[] {
    const stored =
      count === 1 ? [addon.first(this.handle, slot)] : addon.read(this.handle, slot, count, pack);
    const guests = this.#guests;
    return guests ? stored.map((value) => guests.redeem(value)) : stored;
  }

  /** As `read`, but stops at a member that is no number. Returns how many slots it read. */
  readNumbers(slot: number, into: Float64Array): number {
    return addon.readNumbers(this.handle, slot, into);
  }

  suitsItsMembers(): boolean {
    return this.size > FEW_MAX && canHost(this.#guests?.size ?? 0, this.size);
  }

  toArray(): unknown[] {
    const members = [];
    const cursor = this.cursor(0);
    for (let value = cursor.next(); value !== NONE; value = cursor.next()) members.push(value);
    return members;
  }

  copy(name: ClassName): NativeForm {
    return new NativeForm(name).filledBy((form) => {
      addon.copy(form.handle, this.handle);
      form.#guests = this.#guests && new Guests(this.#guests);
    });
  }

  cursor(passed: number): Cursor {
    const cursor = this.landing()(0);
    for (let i = 0; i < passed; i++) cursor.next();
    return cursor;
  }

  landing(): Landing {
    // A new table has no holes, so a count of members is a slot.
    const era = (this.#era ??= new Era());
    return (passed) => new NativeCursor(this, era, passed);
  }

  clear(): void {
    this.#guests = undefined;
    addon.clear(this.handle);
    // The owner will serve another set. A stray copy of this form must fail rather than reach it.
    this.#handle = NO_HANDLE;
    giveBackOwner(this.#owner, this.className);
  }

  retire(): void {
    this.endEra();
    this.clear();
  }

  heapBytes(): number {
    const guests = this.#guests ? 48 + 2 * hashTableBytes(capacityFor(this.#guests.size), 28) : 0;
    return 224 + guests;
  }

  nativeBytes(): number {
    return addon.bytes(this.handle);
  }
}
