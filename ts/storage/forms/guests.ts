// The odd object, symbol or uncopied string in a native set. It stays on the JS heap, where the
// collector sees it, and a ticket keeps its place in the table's order.

import { BuiltinMap } from '../../base/builtins.js';
import { Ticket } from '../../native/block.js';
import { MAP_ENTRY_BYTES, capacityFor, hashTableBytes } from './builtin-form.js';

export class Guests {
  readonly #ids: Map<unknown, number>;
  readonly #values: Map<number, unknown>;
  #nextId: number;

  constructor(original?: Guests) {
    this.#ids = new BuiltinMap(original && original.#ids);
    this.#values = new BuiltinMap(original && original.#values);
    this.#nextId = original ? original.#nextId : 0;
  }

  get size(): number {
    return this.#ids.size;
  }

  has(value: unknown): boolean {
    return this.#ids.has(value);
  }

  /** Nothing is recorded if `store` throws. */
  add(value: unknown, store: (ticket: Ticket) => void): void {
    const id = this.#nextId++;
    this.#ids.set(value, id);
    try {
      this.#values.set(id, value);
      store(new Ticket(id));
    } catch (error) {
      this.delete(value);
      throw error;
    }
  }

  ticketOf(guest: unknown): Ticket {
    return new Ticket(this.#ids.get(guest) as number);
  }

  /** Returns how many are left. */
  delete(guest: unknown): number {
    this.#values.delete(this.#ids.get(guest) as number);
    this.#ids.delete(guest);
    return this.#ids.size;
  }

  /** Replaces each ticket among values read from the table with the member that it stands for. */
  redeem(values: unknown[], length: number): void {
    for (let i = 0; i < length; i++) {
      const stored = values[i];
      if (stored instanceof Ticket) values[i] = this.#values.get(stored.id);
    }
  }

  bytes(): number {
    return 48 + 2 * hashTableBytes(capacityFor(this.size), MAP_ENTRY_BYTES);
  }
}
