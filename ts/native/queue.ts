// A long run of numbers added to one set crosses to Rust in batches. That saves the crossings,
// and lets the cache misses of a large index overlap.
//
// `add` has no result to wait for, and only numbers that the table has room for are queued, so
// adding them later cannot fail. Its owner drains the queue before it does anything else.

import { addon } from './addon.js';
import {
  BATCH,
  COUNT,
  FIRST,
  FOURTH,
  MAX_BATCH,
  SECOND,
  THIRD,
  ask,
  block,
  putOperand,
} from './block.js';

/** Opening the queue costs crossings, so adds that alternate with lookups seldom open it. */
const MIN_RUN = 32;
const MIN_USEFUL_LENGTH = 4;

const numbers = new Float64Array(MAX_BATCH);

/** For a table. A map's run goes to the set of one key. */
export const NO_KEY: unique symbol = Symbol('no key');

/** It knows its set by handle and key alone, and so keeps nothing alive. */
const queue = {
  handle: 0,
  key: NO_KEY as unknown,
  run: 0,
  room: 0,
  length: 0,
  // What would make the table widen its column, or build an index, is not queued.
  intsOnly: true,
  above: NaN,
  ascends: false,
};

/** Returns whether the value was queued. */
export function enqueue(handle: number, key: unknown, value: unknown): boolean {
  if (queue.length === queue.room || queue.handle !== handle || queue.key !== key) return false;
  if (typeof value !== 'number' || !(value > queue.above)) return false;
  if (queue.intsOnly && (value | 0) !== value) return false;
  if (queue.ascends) queue.above = value;
  numbers[queue.length++] = value;
  return true;
}

/** Notes that a number was added directly. Returns whether the queue is now open for its set. */
export function extendRun(handle: number, key: unknown): boolean {
  if (queue.handle !== handle || queue.key !== key) {
    drain(queue.handle);
    queue.handle = handle;
    queue.key = key;
    queue.run = 0;
  }
  return ++queue.run > MIN_RUN && open();
}

function open(): boolean {
  queue.run = MIN_RUN;
  queue.room = Math.min(cross(addon.room, addon.mapRoom), MAX_BATCH) | 0;
  queue.above = block.words[SECOND];
  queue.intsOnly = block.words[THIRD] === 1;
  queue.ascends = block.words[FOURTH] === 1;
  return queue.room > 0;
}

/** Adds what is queued for this handle, and closes the queue. */
export function drain(handle: number): void {
  if (queue.handle !== handle || queue.room === 0) return;
  if (queue.length > 0 && ask(handle, addon.exists) === 1) {
    for (let i = 0; i < queue.length; i++) block.words[BATCH + i] = numbers[i];
    block.words[COUNT] = queue.length;
    cross(addon.addNumbers, addon.mapAddNumbers);
  }
  if (queue.length < Math.min(queue.room, MIN_USEFUL_LENGTH)) queue.run = 0;
  queue.length = queue.room = 0;
}

function cross(forTable: () => void, forMap: (key: unknown) => void): number {
  const { handle, key } = queue;
  putOperand(FIRST, key === NO_KEY ? 0 : key);
  return ask(handle, key === NO_KEY ? forTable : () => forMap(key));
}
