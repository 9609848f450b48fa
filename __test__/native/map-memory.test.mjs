import { describe, expect, test } from 'vitest';
import { STEADY_HEAP, inChild } from '../support/child.mjs';

describe('NanoMap', () => {
  const child = (work, ...args) => inChild(work, args, STEADY_HEAP);

  test('has its sizes, and sizeOf knows them', () => {
    const measure = ({ classes, growth, range, sizeOf }, name, cases) =>
      cases.map(([size, left]) => {
        const maps = range(Math.ceil(400_000 / (size + 4)));
        const make = () => {
          const map = new classes[name]();
          for (let n = 0; n < size; n++) map.set(n, maps);
          for (let n = left; n < size; n++) map.delete(n);
          return map;
        };
        const { bytes } = growth(() => maps.forEach((_, i) => (maps[i] = make())), maps.length);
        return [bytes, name === 'Map' ? 0 : sizeOf(maps[0]).heap];
      });
    const sizes = [2, 4, 8, 16, 17, 32, 100];
    const cases = [[0, 0], [3, 0], [1, 1], ...sizes.map((size) => [size, size]), [40, 12]];
    const [ours, theirs] = ['NanoMap', 'Map'].map((name) => child(measure, name, cases));

    expect(ours.slice(0, 3).map(([bytes]) => Math.round(bytes / 8) * 8)).toEqual([32, 32, 96]);
    ours.forEach(([bytes, claimed], i) => {
      expect(bytes / theirs[i][0], `${cases[i]}`).toBeLessThanOrEqual(cases[i][1] > 16 ? 1.2 : 0.8);
      expect(Math.abs(claimed / bytes - 1), `${cases[i]}`).toBeLessThan(0.1);
    });
  });

  test('lets go of a deleted or replaced value, though an iterator has just passed it', () => {
    const work = async ({ classes, collect, range }, name) => {
      const changes = [(map) => map.delete(0), (map) => map.set(0, 0), (map) => map.clear()];
      const held = [];
      const references = [1, 5, 13, 40].flatMap((size) =>
        [
          ...changes,
          (map) =>
            range(size)
              .toReversed()
              .forEach((n) => map.delete(n)),
        ].map((change) => {
          const map = new classes[name](range(size).map((n) => [n, {}]));
          const iterator = map.values();
          const reference = new WeakRef(iterator.next().value);
          change(map);
          held.push(map, iterator);
          return reference;
        }),
      );
      await collect();
      return held.length > 0 && references.map((reference) => reference.deref() !== undefined);
    };
    const [ours, theirs] = ['NanoMap', 'Map'].map((name) => child(work, name));
    // A built-in Map's paused iterator keeps the table that the Map has since rebuilt.
    expect(ours).toEqual(theirs.map((kept, i) => kept && i >= 14));
  });
});
