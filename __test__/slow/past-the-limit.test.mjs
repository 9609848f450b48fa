// Collections past the built-ins' limit of 2^24 entries.

import { expect, test } from 'vitest';
import { inChild } from '../support/child.mjs';
import { scratchFolder } from '../support/scratch.mjs';
import { stage } from '../support/stage-no-addon.mjs';

const heap = (megabytes) => ({ flags: [`--max-old-space-size=${megabytes}`] });
const bare = { ...heap(8192), env: { NANOSET_TEST_COPY: stage(scratchFolder()) } };

test.each([
  ['ints', 50e6, 64],
  ['urls', 20e6, 1024],
])('a map of %s to numbers holds %i under a heap of %i MB', (kind, size, megabytes) => {
  const counts = inChild(
    ({ NanoMap, keys }, name, count) => {
      const map = new NanoMap();
      let [found, inOrder] = [0, 0];
      for (let n = 0; n < count; n++) map.set(keys[name](n), n);
      for (let n = 0; n < count + 1000; n += 10) if (map.get(keys[name](n)) === n) found++;
      for (const value of map.values()) if (value === inOrder) inOrder++;
      return [found, inOrder];
    },
    [kind, size],
    heap(megabytes),
  );
  expect(counts).toEqual([size / 10, size]);
});

function overTheLimit({ classes }, name, kind) {
  const keys = Array.from({ length: 17e6 }, (_, n) => (kind === 'objects' ? {} : n));
  const collection = new classes[name]();
  const iterator = collection.keys();
  keys.forEach((key, n) => {
    (collection.set ?? collection.add).call(collection, key, n);
    if (n === 100) iterator.next();
  });
  const { size } = collection;
  let inOrder = 1;
  for (const key of iterator) {
    if (key === keys[inOrder]) inOrder++;
    if (inOrder % 50 === 0) collection.delete(key);
  }
  return [size, inOrder, collection.size, collection.has(keys[49]), collection.has(keys.at(-2))];
}

test.each([
  ['NanoMap', 'objects', heap(8192)],
  ['NanoSet', 'objects', heap(8192)],
  ['NanoMap', 'ints without the addon', bare],
  ['PicoSet', 'ints without the addon', bare],
])('a %s holds 17 million %s', (name, kind, options) => {
  expect(inChild(overTheLimit, [name, kind], options)).toEqual([
    17e6,
    17e6,
    16_660_000,
    false,
    true,
  ]);
});

test.each([
  ['ints', heap(8192)],
  ['objects', heap(8192)],
  ['ints without the addon', bare],
])('9 million %s come and go', (kind, options) => {
  const result = inChild(
    ({ NanoMap }, objects) => {
      const [map, window] = [new NanoMap(), Array.from({ length: 9e6 })];
      for (let i = 0; i < 2e7; i++) {
        const key = objects ? {} : i;
        map.set(key, i).delete(window[i % 9e6]);
        window[i % 9e6] = key;
      }
      return [map.size, map.values().next().value];
    },
    [kind === 'objects'],
    options,
  );
  expect(result).toEqual([9e6, 11e6]);
});

test.runIf(process.platform === 'linux')('a failed allocation leaves a map whole', () => {
  const result = inChild(
    ({ NanoMap, failure, keys }) => {
      const map = new NanoMap();
      const error = failure(() => {
        for (;;) map.set(keys.ints(map.size), map.size);
      });
      let inOrder = 0;
      map.forEach((value, key) => value === inOrder && key === keys.ints(inOrder) && inOrder++);
      return [error.split(':')[0], inOrder === map.size, map.has(keys.ints(map.size))];
    },
    [],
    {
      wrapper: ['sh', '-c', 'ulimit -v 1500000 && exec "$@"', 'sh'],
      env: { MALLOC_ARENA_MAX: '1' },
    },
  );
  expect(result).toEqual(['RangeError', true, false]);
});

test('dropped maps are freed in a loop that never yields', () => {
  const [ours, builtin] = ['NanoMap', 'Map'].map((name) =>
    inChild(
      ({ classes, keys }, className) => {
        for (let round = 0; round < 60; round++) {
          const map = new classes[className]();
          for (let n = 0; n < 1e6; n++) map.set(keys.ints(n), n);
        }
        return process.resourceUsage().maxRSS / 1024;
      },
      [name],
    ),
  );
  console.log(`${Math.round(ours)} MiB against ${Math.round(builtin)}`);
  expect(ours - builtin).toBeLessThan(61);
});
