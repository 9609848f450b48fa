import { expect, test } from 'vitest';
import { inChild } from '../support/child.mjs';

const SMALL_HEAP = { flags: ['--max-old-space-size=64'] };

test('50 million pairs under 20 million keys are built, saved and loaded beside a 64 MB heap', () => {
  const counts = inChild(
    ({ SetMap, keys }) => {
      const built = new SetMap();
      for (let n = 0; n < 50e6; n++) built.get(keys.ints(n % 20e6)).add(n);
      const map = SetMap.fromBytes(built.toBytes());
      let [key, right] = [0, 0];
      for (const [actual, members] of map) {
        if (actual === keys.ints(key))
          for (const member of members) if (member % 20e6 === key) right++;
        key++;
      }
      return [map.size, map.pairCount, right];
    },
    [],
    SMALL_HEAP,
  );
  expect(counts).toEqual([20e6, 50e6, 50e6]);
});

test('a loop that never yields frees the maps that it drops', () => {
  const peakMb = inChild(({ SetMap, range }) => {
    const numbers = Int32Array.from(range(50_000));
    for (let i = 0; i < 2000; i++) new SetMap().addPairs(numbers, numbers);
    return process.resourceUsage().maxRSS / 1000;
  });
  expect(peakMb).toBeLessThan(400);
});

test.runIf(process.platform === 'linux').each(['keys', 'members', 'pools', 'strings'])(
  'running out of address space with %s leaves the map whole',
  (how) => {
    const overfill = ({ SetMap, failure }, shape) => {
      const key = {
        keys: (n) => -n,
        members: () => 0,
        pools: (n) => n >> 4,
        strings: (n) => n >> 4,
      }[shape];
      const member = (n) => (shape === 'strings' ? `${n}`.padEnd(40) : -n);
      const map = new SetMap();
      let count = 0;
      const error = failure(() => {
        for (; ; count++) map.get(key(count)).add(member(count));
      });
      const has = (n) => map.get(key(n)).has(member(n));
      const whole = map.pairCount === count && has(0) && has(count - 1) && !has(count);
      for (let n = count >> 1; n < count; n++) map.get(key(n)).delete(member(n));
      return [error, whole, map.get(key(count)).add(member(count)).has(member(count))];
    };
    const wrapper = ['sh', '-c', 'ulimit -v 1500000 && exec "$@"', 'sh'];
    expect(inChild(overfill, [how], { wrapper, env: { MALLOC_ARENA_MAX: '1' } })).toEqual([
      'RangeError: nanoset: out of memory: a native allocation failed',
      true,
      true,
    ]);
  },
);

test('a million keys are resident in at most 30 bytes each', () => {
  const bytes = inChild(({ SetMap, growth, keys, range }) => {
    const [from, to] = [Int32Array.from(range(1e6), keys.ints), Int32Array.from(range(1e6))];
    new SetMap().addPairs(from, to).clear();
    return growth(() => new SetMap().addPairs(from, to), 1e6).resident;
  });
  expect(bytes).toBeLessThanOrEqual(30);
});
