// A position in a built-in Set or Map, kept by the built-in's own live iterator.

import { countStillThere } from '../../base/builtins.js';
import type { Chain, Part } from '../../base/chain.js';
import { NONE } from '../slot.js';
import type { HomeCursor, Large, MapCursor } from './large-form.js';

/** Its one built-in may become the first part of a chain. */
type Form = Large & { readonly members: Part | Chain };

export class BuiltinSetCursor implements HomeCursor {
  readonly form: Form;
  #members: Part | Chain;
  #keys: Iterator<unknown>;

  constructor(form: Form) {
    this.form = form;
    this.#members = form.members;
    this.#keys = form.members.keys();
  }

  next(): unknown {
    const result = this.#keys.next();
    return result.done ? this.enterChain() : result.value;
  }

  private enterChain(): unknown {
    const { members } = this.form;
    if (members === this.#members) return NONE;
    this.#keys = (members as Chain).keys(this.#members as Part);
    this.#members = members;
    return this.next();
  }

  passed(): number {
    return countPassed(this);
  }
}

/**
 * Two iterators in step, because one over the entries would allocate a pair for each. It has no base
 * class, which would make it slow to construct.
 */
export class BuiltinMapCursor implements HomeCursor, MapCursor {
  readonly form: Form;
  #members: Part | Chain;
  #keys: Iterator<unknown>;
  #values: Iterator<unknown>;

  constructor(form: Form) {
    this.form = form;
    this.#members = form.members;
    this.#keys = form.members.keys();
    this.#values = form.members.values();
  }

  next(): unknown {
    const result = this.#keys.next();
    return result.done ? this.enterChain() : result.value;
  }

  private enterChain(): unknown {
    const { members } = this.form;
    if (members === this.#members) return NONE;
    this.#keys = (members as Chain).keys(this.#members as Part);
    this.#values = (members as Chain).values(this.#members as Part);
    this.#members = members;
    return this.next();
  }

  takeValue(): unknown {
    return this.#values.next().value;
  }

  passed(): number {
    return countPassed(this);
  }
}

/** Uses the cursor up. O(n). */
function countPassed(cursor: HomeCursor): number {
  let left = 0;
  while (cursor.next() !== NONE) left++;
  return cursor.form.size - left;
}

/**
 * A walk may arrive long after the form was made, and a built-in iterator cannot be copied. So one
 * cursor waits behind the original keys. Those before it are the ones never removed since, and
 * matching them against the originals shows how many of them the walk has passed.
 */
export function builtinLanding(
  form: Form,
  cursor: (passed: number) => HomeCursor,
): (passed: number) => HomeCursor {
  const originals = [...form.members.keys()];
  let boundary = cursor(originals.length);

  return (passed) => {
    const survivors = boundary.passed();
    boundary = cursor(survivors);
    const present = cursor(0);
    return cursor(
      Math.min(
        countStillThere(originals.slice(0, passed), () => present.next()),
        survivors,
      ),
    );
  };
}
