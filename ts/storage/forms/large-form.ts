// What the two large forms have in common.

import { sameValueZero } from '../../base/builtins.js';
import type { Cursor, Landing } from '../trail.js';
import { noteFirstRemoved } from '../watch.js';
import { NONE, type Holder } from '../slot.js';

const membersProperty: PropertyDescriptor = {
  enumerable: true,
  get(this: Large): unknown[] {
    return this.toArray();
  },
};

/**
 * A form's state is private, so that freezing cannot reach it and history cannot affect equality.
 * Tools that walk properties find only `members`, to compare or to clone.
 */
export abstract class Large {
  declare readonly members: unknown[];
  /** The oldest member, or NONE if that has been removed and nobody has asked for the next. */
  #first: unknown;

  constructor(first: unknown) {
    this.#first = first;
    Object.defineProperty(this, 'members', membersProperty);
  }

  /** Amortised O(1). */
  first(): unknown {
    if (this.#first === NONE) this.#first = this.findFirst();
    return this.#first;
  }

  delete(value: unknown, owner: Holder): boolean {
    if (!this.remove(value)) return false;
    if (sameValueZero(value, this.#first)) this.loseFirst(owner);
    return true;
  }

  /** For removals that did not go through `delete`. */
  protected checkFirst(owner: Holder): void {
    if (this.#first !== NONE && !this.has(this.#first)) this.loseFirst(owner);
  }

  private loseFirst(owner: Holder): void {
    this.#first = NONE;
    noteFirstRemoved(owner);
  }

  abstract get size(): number;
  abstract has(value: unknown): boolean;
  /** Returns false, having changed nothing, if the value is new and the other form should take over. */
  abstract add(value: unknown): boolean;
  abstract suitsItsMembers(): boolean;
  abstract toArray(): unknown[];
  /** A cursor behind the first `passed` members. O(passed). */
  abstract cursor(passed: number): Cursor;
  /** Call when the form is new. */
  abstract landing(): Landing;
  /** Frees the storage of a set that has been emptied. */
  abstract clear(): void;
  /** Frees the storage of a set that has moved on, but for what `Cursor.passed` needs. */
  abstract retire(): void;
  abstract heapBytes(): number;
  abstract nativeBytes(): number;

  protected abstract remove(value: unknown): boolean;
  protected abstract findFirst(): unknown;
}
