// A set of one has no cell to leave a record in, and after `delete(a); add(a)` it looks untouched,
// though a walk that has passed `a` must visit it again. So while any walk is open, a set that
// loses its first member is stamped with the time, in a side table.
//
// A walk that is abandoned never closes. Walks therefore hold a cohort, and when a cohort is
// collected its walks are known to be gone, and its stamps go with it.

import type { Holder } from './slot.js';

export class Cohort {
  open = 0;
  stamps: WeakMap<Holder, number> | undefined;
  next: Cohort | undefined;
}

const watch = {
  clock: 0,
  /** The cohort that new walks join, and that takes new stamps. */
  young: new Cohort(),
  /** There is at most one older cohort, so a walk held for ever costs at most two stamps a set. */
  awaitingOld: false,
  oldIsOpen: false,
};

const collected = new FinalizationRegistry<undefined>(() => {
  watch.awaitingOld = watch.oldIsOpen = false;
  if (watch.young.stamps !== undefined && anyWalkOpen()) startCohort();
  else watch.young.stamps = undefined;
});

function startCohort(): void {
  collected.register(watch.young, undefined);
  watch.awaitingOld = watch.oldIsOpen = true;
  watch.young = watch.young.next = new Cohort();
}

export function anyWalkOpen(): boolean {
  return watch.oldIsOpen || watch.young.open > 0;
}

export function now(): number {
  return watch.clock;
}

export function openWalk(): Cohort {
  watch.young.open++;
  return watch.young;
}

export function closeWalk(cohort: Cohort): void {
  if (--cohort.open > 0 || (cohort.next === undefined && cohort.stamps === undefined)) return;
  if (cohort.next !== undefined) watch.oldIsOpen = false;
  if (!anyWalkOpen()) watch.young.stamps = undefined;
}

export function noteFirstRemoved(set: Holder): void {
  if (!anyWalkOpen()) return;
  if (!watch.awaitingOld) startCohort();
  (watch.young.stamps ??= new WeakMap()).set(set, ++watch.clock);
}

export function firstRemovedSince(set: Holder, time: number, cohort: Cohort): boolean {
  return (cohort.next?.stamps?.get(set) ?? cohort.stamps?.get(set) ?? 0) > time;
}
