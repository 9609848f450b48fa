// One key's set, dressed as a large form, so that a view can have the methods of a NanoSet.

import { Large, type Cursor, type Home } from '../storage/forms/large-form.js';
import { readAll, type Reader, type Store } from './store.js';

/** Made afresh for each read of a view's slot, and so it serves one walk at most. */
export class ViewForm extends Large {
  readonly #store: Store;
  readonly #key: unknown;
  #reader: Reader | undefined;

  constructor(store: Store, key: unknown) {
    super();
    this.#store = store;
    this.#key = key;
  }

  get size(): number {
    return this.#store.sizeAt(this.#key);
  }

  has(value: unknown): boolean {
    return this.#store.has(this.#key, value);
  }

  add(value: unknown): boolean {
    this.#store.add(this.#key, value);
    return true;
  }

  delete(value: unknown): boolean {
    return this.#store.remove(this.#key, value);
  }

  first(): unknown {
    const reader = this.#store.members(this.#key);
    const value = reader.next();
    reader.close();
    return value;
  }

  suitsItsMembers(): boolean {
    return true;
  }

  toArray(): unknown[] {
    return readAll(this.#store.members(this.#key));
  }

  copy(): Home {
    return this.#store.copyOf(this.#key);
  }

  cursor(): Cursor {
    const reader = (this.#reader = this.#store.members(this.#key));
    // The key's set never moves to another form, so nothing asks how far the cursor got.
    return { form: this, next: () => reader.next(), passed: () => NaN };
  }

  override countWalk(change: 1 | -1): void {
    if (change < 0) this.#reader?.close();
  }

  protected release(): void {
    this.#store.removeKey(this.#key);
  }
}
