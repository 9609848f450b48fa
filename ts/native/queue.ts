// A long run of numbers added to one table crosses to Rust in blocks, at a third of the cost.
//
// `add` has no result to wait for, and only as many numbers are queued as the table has room for,
// so adding them later cannot fail. The form drains the queue before it does anything else.

import { addon } from './addon.js';

const BLOCK_LENGTH = 512;
/** Opening the queue costs three crossings, so adds that alternate with lookups seldom open it. */
const MIN_RUN = 32;
const MIN_USEFUL_LENGTH = 4;

const block = new Float64Array(BLOCK_LENGTH);

/** It knows its table by handle alone, and so keeps no set alive. */
const queue = { handle: 0, run: 0, room: 0, length: 0, intsOnly: true };

/** Returns whether the value was queued. */
export function enqueue(handle: number, value: unknown): boolean {
  if (queue.length === queue.room || queue.handle !== handle || typeof value !== 'number')
    return false;
  if (queue.intsOnly && (value | 0) !== value) return false;
  block[queue.length++] = value;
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
  queue.room = Math.min(addon.room(handle), BLOCK_LENGTH);
  // A double would make such a table widen, which allocates.
  queue.intsOnly = addon.holdsOnlyInts(handle);
  if (queue.room === 0) queue.run = 0;
  return queue.room > 0;
}

/** Adds what is queued for this table, and closes the queue. */
export function drain(handle: number): void {
  if (queue.handle !== handle) return;
  if (queue.length > 0 && addon.exists(handle)) addon.addAll(handle, block, queue.length);
  if (queue.length < Math.min(queue.room, MIN_USEFUL_LENGTH)) queue.run = 0;
  queue.length = queue.room = 0;
}
