// A position in a built-in Set or Map, kept by the built-in's own live iterator.

import { countStillThere } from '../../base/builtins.js';
import { NONE } from '../slot.js';
import type { Cursor, HomeCursor, Large } from './large-form.js';

function countLeft(iterator: Iterator<unknown>): number {
  let left = 0;
  while (!iterator.next().done) left++;
  return left;
}

export function skip<T>(iterator: Iterator<T>, count: number): Iterator<T> {
  for (let i = 0; i < count; i++) iterator.next();
  return iterator;
}

export class SetCursor implements HomeCursor {
  readonly form: Large;
  readonly #iterator: Iterator<unknown>;

  constructor(form: Large, iterator: Iterator<unknown>) {
    this.form = form;
    this.#iterator = iterator;
  }

  next(): unknown {
    const result = this.#iterator.next();
    return result.done ? NONE : result.value;
  }

  /** Uses the cursor up. O(n). */
  passed(): number {
    return this.form.size - countLeft(this.#iterator);
  }
}

/** Two iterators in step, because one over the entries would allocate a pair for each. */
export class MapCursor implements HomeCursor {
  readonly form: Large;
  readonly #keys: Iterator<unknown>;
  readonly #values: Iterator<unknown>;

  constructor(form: Large, members: Map<unknown, unknown>, passed: number) {
    this.form = form;
    this.#keys = skip(members.keys(), passed);
    this.#values = skip(members.values(), passed);
  }

  next(): unknown {
    const result = this.#keys.next();
    return result.done ? NONE : result.value;
  }

  /** Must follow each `next` that gives a key. */
  takeValue(): unknown {
    return this.#values.next().value;
  }

  passed(): number {
    return this.form.size - countLeft(this.#keys);
  }
}

/**
 * A walk may arrive long after the form was made, and a built-in iterator cannot be copied. So one
 * iterator waits behind the original keys. Those before it are the ones never removed since, and
 * matching them against the originals shows how many of them the walk has passed.
 */
export function builtinLanding(
  members: Set<unknown> | Map<unknown, unknown>,
  cursor: (passed: number) => Cursor,
): (passed: number) => Cursor {
  const keys = (): IterableIterator<unknown> => members.keys();
  const originals = [...keys()];
  let boundary = skip(keys(), originals.length);

  return (passed) => {
    const survivors = members.size - countLeft(boundary);
    boundary = skip(keys(), survivors);

    const present = keys();
    const matched = countStillThere(originals.slice(0, passed), () => present.next().value);
    return cursor(Math.min(matched, survivors));
  };
}
