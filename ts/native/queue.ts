// A long run of numbers added to one table crosses to Rust in batches. That saves the crossings,
// and lets the cache misses of a large index overlap.
//
// `add` has no result to wait for, and only numbers that the table has room for are queued, so
// adding them later cannot fail. The table drains the queue before it does anything else.

import { addon } from './addon.js';
import { BATCH, COUNT, FIRST, MAX_BATCH, SECOND, ask, block } from './block.js';

/** Opening the queue costs crossings, so adds that alternate with lookups seldom open it. */
const MIN_RUN = 32;
const MIN_USEFUL_LENGTH = 4;

const numbers = new Float64Array(MAX_BATCH);

/** It knows its table by handle alone, and so keeps no set alive. */
const queue = { handle: 0, run: 0, room: 0, length: 0, intsOnly: true, ascends: false, last: NaN };

/** Returns whether the value was queued. */
export function enqueue(handle: number, value: unknown): boolean {
  if (queue.length === queue.room || queue.handle !== handle || typeof value !== 'number')
    return false;
  // The table would have to widen its column, or to build an index.
  if ((queue.intsOnly && (value | 0) !== value) || (queue.ascends && !(value > queue.last)))
    return false;
  numbers[queue.length++] = queue.last = value;
  return true;
}

/** Notes that a number was added directly. Returns whether the queue is now open for its table. */
export function extendRun(handle: number): boolean {
  if (queue.handle !== handle) {
    drain(queue.handle);
    queue.handle = handle;
    queue.run = 0;
  }
  if (queue.run < MIN_RUN) {
    queue.run++;
    return false;
  }
  queue.room = Math.min(ask(handle, addon.room), MAX_BATCH) | 0;
  queue.intsOnly = block.words[FIRST] === 1;
  queue.last = block.words[SECOND];
  queue.ascends = !Number.isNaN(queue.last);
  return queue.room > 0;
}

/** Adds what is queued for this table, and closes the queue. */
export function drain(handle: number): void {
  if (queue.handle !== handle) return;
  if (queue.length > 0 && ask(handle, addon.exists) === 1) {
    for (let i = 0; i < queue.length; i++) block.words[BATCH + i] = numbers[i];
    block.words[COUNT] = queue.length;
    block.words[FIRST] = 0;
    ask(handle, addon.addNumbers);
  }
  if (queue.length < Math.min(queue.room, MIN_USEFUL_LENGTH)) queue.run = 0;
  queue.length = queue.room = 0;
}
