import fc from 'fast-check';
import { expect, test } from 'vitest';
import { advanceBoth, breakOffBoth, integer, same, samePair, stepLists } from '../support/live.mjs';
import { NanoMap } from '../support/package.mjs';
import { POOLS, range } from '../support/values.mjs';

/** On both sides of each threshold. */
const size = fc.constantFrom(0, 1, 1, 2, 3, 11, 12, 13, 15, 16, 17, 33, 70);
const pick = fc.oneof(integer(3), integer(99));

const steps = stepLists({
  set: [4, pick, pick],
  replace: [6, pick, pick],
  delete: [3, pick],
  setAgain: [4, pick],
  growTo: [5, size, pick],
  shrinkTo: [5, size, fc.boolean()],
  clear: [1],
  open: [4, integer(3), integer(2)],
  advance: [10, integer(3), fc.oneof(fc.constant(1), integer(4), size)],
  breakOff: [5, integer(3), integer(3)],
  pause: [4],
  forEach: [1, integer(20)],
});

function actions(pool, map, model) {
  const iterators = [];
  const both = (change) => [map, model].map(change);
  const present = (i) => [...model.keys()][i % model.size];
  const set = (key, value) => {
    same(map.has(key), model.has(key), 'has');
    same(map.get(key), model.get(key), 'get');
    both((target) => target.set(key, value));
  };
  const remove = (key) => same(...both((target) => target.delete(key)), 'the result of delete');

  // Values come from the pool of keys, so that a search could mistake one for the other.
  return {
    set: (i, j) => set(pool[i], pool[j]),
    replace: (i, j) => set(present(i), pool[j]),
    delete: (i) => remove(pool[i]),
    setAgain(i) {
      const key = present(i);
      remove(key);
      set(key, i);
    },
    growTo(target, from) {
      for (let i = from; model.size < target; i++) set(pool[i], pool[i + 1]);
    },
    shrinkTo(target, fromFront) {
      while (model.size > target) remove(present(fromFront ? 0 : model.size >> 1));
    },
    clear: () => both((target) => target.clear()),
    open(i, kind) {
      const method = ['entries', 'keys', 'values'][kind];
      iterators[i] = [both((target) => target[method]()), kind === 0 ? samePair : same];
    },
    advance(i, count) {
      const [pair, compare] = (iterators[i] ??= [both((target) => target.entries()), samePair]);
      if (!advanceBoth(pair, count, compare)) iterators[i] = undefined;
    },
    breakOff(i, count) {
      const [pair, compare] = (iterators[i] ??= [both((target) => target.entries()), samePair]);
      breakOffBoth(pair, count, compare);
    },
    pause: () => range(8).forEach(() => new NanoMap([[0, 0]]).keys().next()),
    forEach(changes) {
      const seen = both((target) => {
        const visits = [];
        target.forEach((value, key) => {
          if (visits.push([key, value]) > changes) return;
          if (visits.length % 2) target.delete(key);
          target.set(pool[visits.length], visits.length);
        });
        return visits.values();
      });
      advanceBoth(seen, Infinity, samePair);
    },
  };
}

test.each(['ints', 'strings', 'objects', 'everything'])(
  'NanoMap matches the built-in through random steps on %s',
  (pool) => {
    const property = fc.property(steps, (list) => {
      const [map, model] = [new NanoMap(), new Map()];
      const act = actions(POOLS[pool], map, model);
      for (const [name, ...args] of list) {
        act[name](...args);
        same(map.size, model.size, 'size');
      }
      range(5).forEach((i) => act.advance(i, Infinity));
    });
    expect(() => fc.assert(property, { seed: pool.length, numRuns: 600 })).not.toThrow();
  },
);
