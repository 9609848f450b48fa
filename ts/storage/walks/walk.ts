// Stepping a live walk through every change of form. It never writes to the collection.

import { brokenCopy } from '../../base/errors.js';
import { countOf, keysFrom } from '../forms/few.js';
import { largeFormOf } from '../forms/large-cell.js';
import type { HomeCursor, Landing, Large, MapCursor } from '../forms/large-form.js';
import { EMPTY, KIND, NONE, SLOT, isCell, isLarge, type Holder, type Width } from '../slot.js';
import { closeWalk, enter, givePlace, openWalk, type Walk } from './open-walks.js';

/** The next key, or NONE at the end. Amortised O(1). */
export function step(walk: Walk, width: Width): unknown {
  if (walk.passed < walk.known) return walk.cell[walk.keysAt + walk.passed++];
  const { cursor } = walk;
  return cursor !== undefined && cursor.form.owner === walk.holder
    ? cursor.next()
    : readSlot(walk, width);
}

/** The value that goes with a map's key. Call it straight after each `step` that gives one. */
export function takeValue(walk: Walk): unknown {
  const { cursor } = walk;
  return cursor === undefined ? walk.cell[walk.passed - 1] : (cursor as MapCursor).takeValue();
}

function readSlot(walk: Walk, width: Width): unknown {
  if (walk.hasPlace === false) return catchUp(walk, width);
  const slot = (walk.holder as Holder)[SLOT];
  if (!isCell(slot)) {
    if (walk.passed > 0 || slot === EMPTY) return NONE;
    walk.passed = 1;
    return slot;
  }
  if (isLarge(slot)) return catchUp(walk, width);
  const count = countOf(slot, width);
  if (walk.passed >= count) return NONE;
  walk.cell = slot;
  walk.known = count;
  return slot[(walk.keysAt = keysFrom(count, width)) + walk.passed++];
}

/** The rare steps, kept apart so that V8 can inline the others. */
function catchUp(walk: Walk, width: Width): unknown {
  const { cursor, bookmark, holder } = walk;
  if (bookmark !== undefined) return goOn(walk, bookmark, width);
  const sequel = cursor?.form.sequel;
  if (cursor && sequel) return goOn(walk, sequel((cursor as HomeCursor).passed()), width);

  const form = largeFormOf(holder as Holder);
  if (cursor === undefined) return goOn(walk, (form as Large).cursor(walk.passed), width);
  // The form has another owner: the walk is over a proxy, or a shallow copy that may have left it.
  if (form !== cursor.form) throw brokenCopy();
  return cursor.next();
}

function goOn(walk: Walk, place: ReturnType<Landing>, width: Width): unknown {
  const at =
    typeof place === 'object' && 'redeem' in place ? place.redeem(walk.holder as Holder) : place;
  if (typeof at === 'number') {
    givePlace(walk);
    walk.passed = at;
    walk.cursor = undefined;
  } else {
    enter(walk, at);
  }
  walk.bookmark = undefined;
  return step(walk, width);
}

/** Whether `test` holds for every key, by a live walk that stops at the first failure. */
export function every(holder: Holder, test: (key: unknown) => boolean): boolean {
  const { width } = holder[KIND];
  const walk = openWalk(holder);
  try {
    for (let key = step(walk, width); key !== NONE; key = step(walk, width)) {
      if (!test(key)) return false;
    }
    return true;
  } finally {
    closeWalk(walk);
  }
}

export function each(holder: Holder, visit: (key: unknown) => void): void {
  every(holder, (key) => {
    visit(key);
    return true;
  });
}
