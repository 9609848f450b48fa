// What the iterators that a program sees have in common.

import { EMPTY, NONE, SLOT, type Holder, type Width } from '../slot.js';
import { closeWalk, openWalk, type Walk } from './open-walks.js';
import { step } from './walk.js';

/** No walk is needed over nothing, or for an iterator that has finished. */
export function startWalk(holder: Holder | undefined): Walk | undefined {
  return holder === undefined || holder[SLOT] === EMPTY ? undefined : openWalk(holder);
}

/** The next key. At NONE the walk is closed, and the caller must forget it. */
export function stepOrClose(walk: Walk | undefined, width: Width): unknown {
  if (walk === undefined) return NONE;
  const key = step(walk, width);
  if (key === NONE) closeWalk(walk);
  return key;
}

/** Gives a class the built-in's shape, which brings `Symbol.iterator` and the iterator helpers. */
export function shapeAsIterator({ prototype }: { prototype: object }, tag: string): void {
  Object.setPrototypeOf(prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));
  Object.defineProperty(prototype, Symbol.toStringTag, { value: tag, configurable: true });
  Reflect.deleteProperty(prototype, 'constructor');
}
