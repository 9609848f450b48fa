// The odd object, symbol or long string in a native set. It stays on the JS heap, where the
// collector sees it, and a ticket keeps its place in the table's order.

import { MAX_STRING } from './admission.js';

/** A ticket is a number padded to a length that no stored string has. */
function ticketFor(id: number): string {
  return String(id).padStart(MAX_STRING + 1);
}

export class Guests {
  readonly #ids: Map<unknown, number>;
  readonly #values: Map<number, unknown>;
  #nextId: number;

  constructor(original?: Guests) {
    this.#ids = new Map(original && original.#ids);
    this.#values = new Map(original && original.#values);
    this.#nextId = original ? original.#nextId : 0;
  }

  get size(): number {
    return this.#ids.size;
  }

  has(value: unknown): boolean {
    return this.#ids.has(value);
  }

  /** Nothing is recorded if `store` throws. */
  add(value: unknown, store: (ticket: string) => void): void {
    const id = this.#nextId++;
    this.#ids.set(value, id);
    try {
      this.#values.set(id, value);
      store(ticketFor(id));
    } catch (error) {
      this.delete(value);
      throw error;
    }
  }

  /** Returns the value's ticket, if it was a guest. */
  delete(value: unknown): string | undefined {
    const id = this.#ids.get(value);
    if (id === undefined) return undefined;
    this.#ids.delete(value);
    this.#values.delete(id);
    return ticketFor(id);
  }

  /** The member that something read from the table stands for. */
  redeem(stored: unknown): unknown {
    const isTicket = typeof stored === 'string' && stored.length > MAX_STRING;
    return isTicket ? this.#values.get(Number(stored)) : stored;
  }
}
