// Collections used from inside async hooks, and at the very end of the stack.

import { expect, test } from 'vitest';
import { run } from '../../scripts/run.mjs';
import { inChild } from '../support/child.mjs';

test.each(['init', 'before', 'after', 'promiseResolve'])('a loop in the %s hook ends', (hook) => {
  const code = `const { NanoSet } = require('nanoset');
    const listeners = new NanoSet([() => {}]);
    require('async_hooks').createHook({ ${hook}() {
      for (const listener of listeners) listener();
      const [first] = listeners.values();
      listeners.values().next();
      require('util').inspect(listeners);
    } }).enable();
    Promise.resolve().then(() => {});
    setTimeout(() => console.log('fired'), 10);`;
  expect(run(process.execPath, ['--eval', code], { stdio: 'pipe', timeout: 30_000 })).toBe(
    'fired\n',
  );
});

test('a caught stack overflow leaves every collection whole', () => {
  const faults = inChild(({ NanoSet, SetMap, range }) => {
    /** Tries `work` at each depth, from the end of the stack up, until it succeeds. */
    function atTheEnd(work) {
      try {
        atTheEnd(work);
      } catch {
        work();
      }
    }
    const guest = {};
    const cases = {
      'size after a run': [(set) => range(90, 5000).forEach((n) => set.add(n)), (set) => set.size],
      add: [() => {}, (set) => set.add(0.5)],
      'add a typed array': [
        () => {},
        (set) => (set.update ? set.update(Int32Array.of(-1, -2)) : set.add(-1).add(-2)),
      ],
      'delete most': [() => {}, (set) => range(990).forEach((n) => set.delete(n))],
      'delete a guest': [(set) => set.add(guest), (set) => set.delete(guest)],
      clear: [() => {}, (set) => set.clear()],
    };
    return Object.entries(cases).flatMap(([name, [prepare, work]]) =>
      [() => new NanoSet(), () => new SetMap().get(0)]
        .slice(0, /guest/.test(name) ? 1 : 2)
        .flatMap((make) =>
          [32, 128, 1000].flatMap((size) => {
            const [ours, theirs] = [make(), new Set()];
            for (const set of [ours, theirs]) {
              range(size).forEach((n) => set.add(n));
              prepare(set);
            }
            work(theirs);
            atTheEnd(() => work(ours));
            const [actual, expected] = [ours, theirs].map((set) => [set.size, ...set].join());
            return actual === expected && [...theirs].every((n) => ours.has(n))
              ? []
              : `${name} ${size}`;
          }),
        ),
    );
  });
  expect(faults).toEqual([]);
});
