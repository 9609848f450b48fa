// Algebra that reads both sets directly, against the spec's steps on the same members.

import { describe, expect, test } from 'vitest';
import { METHODS } from '../support/algebra-trace.mjs';
import { NanoSet, PicoSet, SetMap } from '../support/package.mjs';
import { POOLS, SIZES, range } from '../support/values.mjs';

const map = new SetMap();
let keys = 0;
const KINDS = {
  set: (members) => new NanoSet(members),
  'shrunk set': (members) =>
    new PicoSet(range(200, 1e7)).update(members).differenceUpdate(range(200, 1e7)),
  view: (members) => map.get(keys++).update(members),
  'view of its own map': (members) => new SetMap([['k', members]]).get('k'),
  'built-in': (members) => new Set(members),
};
const IN_PLACE = ['update', 'intersectionUpdate', 'differenceUpdate', 'symmetricDifferenceUpdate'];
const SHAPES = [
  [0, 0, 0],
  [1, 1, 0],
  [1, 3, 1],
  [12, 12, 6],
  [20, 20, 20],
  [30, 32, 0],
  [40, 3, 38],
  [70, 100, 50],
  [200, 200, 0],
  [300, 140, 290],
  [20, 600, 0],
  [400, 350, 200],
];

/** No shortcut knows it. */
const opaque = (members) => {
  const set = new Set(members);
  return { size: set.size, has: (value) => set.has(value), keys: () => set.keys() };
};
const plain = (result) => (typeof result === 'object' ? [result.size, ...result] : [result]);
const same = (a, b) => a.length === b.length && a.every((item, i) => Object.is(item, b[i]));

describe.each([
  'ints',
  'ints in no order',
  'doubles',
  'strings',
  'awkward primitives',
  'everything',
])('on %s', (name) => {
  const pool = [...new Set(POOLS[name])];
  const kinds = Object.keys(KINDS).filter((kind) => name !== 'everything' || !/view/.test(kind));
  const pairs = kinds.slice(0, -1).flatMap((ours) => kinds.map((theirs) => [ours, theirs]));

  test.each(pairs)('a %s with a %s', (ours, theirs) => {
    const wrong = [];
    for (const [n, m, from] of SHAPES) {
      const lists = [pool.slice(0, n), pool.slice(from, from + m)];
      for (const [a, b] of [lists, lists.toReversed(), [lists[0], lists[1].toReversed()]]) {
        const [set, other, model] = [KINDS[ours](a), KINDS[theirs](b), new NanoSet(a)];
        const check = (method, actual, expected) => {
          const whole =
            typeof actual !== 'object' || [...expected].every((value) => actual.has(value));
          if (!whole || !same(plain(actual), plain(expected)))
            wrong.push(`${method} ${a.length} ${b.length}`);
        };
        for (const method of METHODS) check(method, set[method](other), model[method](opaque(b)));
        check('intersectionSize', set.intersectionSize(other), model.intersection(opaque(b)).size);
        for (const method of IN_PLACE)
          check(method, KINDS[ours](a)[method](other), new NanoSet(a)[method](b));
        check('toArray', new Set(set.toArray()), model);
      }
    }
    map.clear();
    expect(wrong).toEqual([]);
  });
});

describe.each(Object.keys(KINDS))('an argument that is a %s', (kind) => {
  test.each([3, 40, 300])('has its own size, has and keys honoured, at %i members', (size) => {
    const other = (key, value) => Object.defineProperty(KINDS[kind](range(size)), key, { value });
    for (const set of [KINDS.set(range(size)), KINDS.view(range(size))]) {
      expect(set.intersectionSize(other('has', (n) => n < 2))).toBe(2);
      expect([...set.union(other('keys', () => [-1].values()))].at(-1)).toBe(-1);
      expect(set.isSubsetOf(other('size', 1))).toBe(false);
      expect([
        ...set.intersection(Object.defineProperty(KINDS[kind]([2, 1]), 'size', { value: 999 })),
      ]).toEqual([1, 2]);
    }
  });

  test.each(['next', 'return'])("has its iterators' %s honoured", (method) => {
    const [set, other] = [new NanoSet([1, 2, 3]), KINDS[kind]([7, 8])];
    const prototype = Object.getPrototypeOf(other.keys());
    const original = Object.getOwnPropertyDescriptor(prototype, method);
    let calls = 0;
    prototype[method] = () => (calls++, { done: true });
    try {
      set.isSupersetOf(other);
    } finally {
      if (original) Object.defineProperty(prototype, method, original);
      else delete prototype[method];
    }
    expect(calls).toBe(1);
  });
});

test('intersectionSize takes any set-like, and counts a repeated key once', () => {
  const set = new NanoSet(range(10));
  const repeating = { size: 2, has: (n) => n === 1, keys: () => [1, 1].values() };
  const others = [
    repeating,
    new Map([
      [1, 0],
      [-1, 0],
    ]),
    opaque(range(50, 5)),
  ];
  expect(others.map((other) => set.intersectionSize(other))).toEqual([1, 1, 5]);
  expect(() => set.intersectionSize([1])).toThrow(TypeError);
});

test.each(SIZES)('toArray gives a plain array of its own, at %i members', (size) => {
  const members = [...range(size), [1]];
  for (const set of [new NanoSet(members), new NanoSet(members.slice(-1))]) {
    const array = set.toArray();
    expect(array).toStrictEqual([...set]);
    array.fill('changed');
    expect(set.has('changed')).toBe(false);
  }
});

test.each([5, 40, 200, 5000])('an array of %i with repeats makes the same set', (length) => {
  for (const distinct of [1, 20, 150, length]) {
    const values = range(length).map((n) => (n % distinct) * -1);
    expect([...new NanoSet(values)]).toEqual([...new Set(values)]);
  }
});

test.each([0, 5, 40, 4096, 4097])('an array of %i is read as the built-in reads it', (length) => {
  const [ours, theirs] = [NanoSet, Set].map((Class) => {
    const log = [];
    const array = new Proxy(range(length), { get: (target, key) => (log.push(key), target[key]) });
    return [new Class(array).size, log];
  });
  expect(ours).toEqual(theirs);
});
