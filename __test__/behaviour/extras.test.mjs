import { describe, expect, test } from 'vitest';
import { classes } from '../support/package.mjs';
import { SIZES, range } from '../support/values.mjs';

describe.each(classes)('%s', (_, SetClass) => {
  describe.each(SIZES)('of %i members', (size) => {
    const make = () => new SetClass(range(size));

    test('copies independently', () => {
      const set = make();
      const [copy, builtin] = [set.copy(), set.toSet()];
      set.clear();
      expect([...copy]).toEqual(range(size));
      expect(builtin).toStrictEqual(new Set(range(size)));
    });

    test.each([SetClass, Set])('compares with a %o', (Other) => {
      const relations = (values) =>
        ['equals', 'isProperSubsetOf', 'isProperSupersetOf'].map((name) =>
          make()[name](new Other(values)),
        );
      expect(relations(range(size).toReversed())).toEqual([true, false, false]);
      expect(relations(range(size + 1))).toEqual([false, true, false]);
      if (size === 0) return;
      expect(relations(range(size - 1))).toEqual([false, false, true]);
      expect(relations(range(size, 1))).toEqual([false, false, false]);
      expect(relations(range(size + 1, 1))).toEqual([false, false, false]);
    });

    test('takes itself as an argument, also behind a proxy or an iterator', () => {
      const results = {
        update: size,
        intersectionUpdate: size,
        differenceUpdate: 0,
        symmetricDifferenceUpdate: 0,
      };
      for (const [method, left] of Object.entries(results)) {
        for (const view of [(set) => set, (set) => new Proxy(set, {}), (set) => set.values()]) {
          const set = make();
          expect(set[method](view(set))).toBe(set);
          expect([...set]).toEqual(range(left));
        }
      }
    });

    test('takes any number of iterables, in turn', () => {
      expect([
        ...make().update().intersectionUpdate().differenceUpdate().symmetricDifferenceUpdate(),
      ]).toEqual(range(size));
      expect([...make().update('a', ['b'])]).toEqual([...range(size), 'a', 'b']);
      expect([...make().intersectionUpdate([3, 1, 0], [0, 3])]).toEqual(
        [0, 3].filter((n) => n < size),
      );
      expect([...make().differenceUpdate([0], [1])]).toEqual(range(size).slice(2));
      expect([...make().symmetricDifferenceUpdate('aab', 'b')]).toEqual([...range(size), 'a']);
    });

    test('changes nothing if any argument is not iterable', () => {
      for (const method of [
        'update',
        'intersectionUpdate',
        'differenceUpdate',
        'symmetricDifferenceUpdate',
      ]) {
        const set = make();
        expect(() => set[method]([0, -1], null)).toThrow(TypeError);
        expect([...set]).toEqual(range(size));
      }
    });

    test('removes a member, and throws for any other value', () => {
      const set = make().add('a');
      expect(set.remove('a')).toBeUndefined();
      expect(() => set.remove('a')).toThrow(new RangeError('remove: "a" is not in the set'));
      expect(() => set.remove(Object.create(null))).toThrow(RangeError);
      expect(set.size).toBe(size);
    });

    test('pops oldest first', () => {
      const set = make();
      expect(range(size + 1).map(() => set.pop())).toEqual([...range(size), undefined]);
    });

    test('changes in place through overridden methods', () => {
      const [set, log] = [make(), []];
      set.add = set.delete = (value) => log.push(value);
      set.update(new SetClass(range(200))).differenceUpdate(new SetClass(range(200)));
      expect(log).toEqual([...range(200), ...range(200)]);
      expect([set.pop(), set.pop(), set.size]).toEqual(
        size === 0 ? [undefined, undefined, 0] : [0, 0, size],
      );
    });
  });
});
