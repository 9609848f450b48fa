import { describe, expect, test } from 'vitest';
import { classes } from '../support/package.mjs';
import { SIZES, range } from '../support/values.mjs';

const MISCHIEF = {
  clears: (set) => set.clear(),
  shrinks: (set) => range(1990).forEach((n) => set.delete(n)),
  grows: (set) => range(500, 5000).forEach((n) => set.add(n)),
  'adds long strings': (set) => range(200).forEach((n) => set.add(`${n}`.padEnd(50))),
  throws() {
    throw new SyntaxError('from the program');
  },
};

/** What each method does, written on the built-in. */
const MODELS = {
  update: (set, values) => {
    for (const value of values) set.add(value);
  },
  differenceUpdate: (set, values) => {
    for (const value of values) set.delete(value);
  },
  intersectionUpdate: (set, values) => {
    const kept = new Set();
    for (const value of values) if (set.has(value)) kept.add(value);
    set.forEach((value) => kept.has(value) || set.delete(value));
  },
  symmetricDifferenceUpdate: (set, values) =>
    new Set(values).forEach((value) => set.delete(value) || set.add(value)),
};

function outcome(set, work) {
  let error;
  try {
    work(set);
  } catch (thrown) {
    error = `${thrown}`;
  }
  return { error, size: set.size, members: [...set].join() };
}

describe.each(classes)('%s', (_, SetClass) => {
  describe.each(Object.entries(MISCHIEF))('when the program %s meanwhile', (_name, mischief) => {
    function* meddling(set) {
      yield* range(200);
      mischief(set);
      yield* range(200, 150);
    }

    test.each(Object.entries(MODELS))('%s follows the iterable', (method, model) => {
      for (const size of SIZES) {
        const ours = outcome(new SetClass(range(size)), (set) => set[method](meddling(set)));
        expect(ours).toEqual(outcome(new Set(range(size)), (set) => model(set, meddling(set))));
      }
    });

    test('forEach visits what the built-in visits', () => {
      for (const size of SIZES) {
        const [ours, theirs] = [SetClass, Set].map((Class) => {
          const seen = [];
          const visit = (value, _key, set) =>
            seen.push(value) === Math.ceil(size / 2) && mischief(set);
          return [outcome(new Class(range(size)), (set) => set.forEach(visit)), seen];
        });
        expect(ours).toEqual(theirs);
      }
    });

    test('update follows a getter in an array of numbers', () => {
      const values = (set) =>
        Object.defineProperty(range(600, 3000), 300, { get: () => (mischief(set), 3300) });
      const ours = outcome(new SetClass(range(2000)), (set) => set.update(values(set)));
      expect(ours).toEqual(outcome(new Set(range(2000)), (set) => MODELS.update(set, values(set))));
    });
  });
});
