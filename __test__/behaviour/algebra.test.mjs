import { describe, expect, test, vi } from 'vitest';
import { run } from '../../scripts/run.mjs';
import { node } from '../../scripts/runtimes.mjs';
import { METHODS, SCENARIOS, trace } from '../support/algebra-trace.mjs';
import { NanoSet, PicoSet, classes } from '../support/package.mjs';
import { SIZES, range } from '../support/values.mjs';

test.each(METHODS)("%s does all that Node 24's does, in the same order", (method) => {
  const options = { stdio: 'pipe', maxBuffer: Infinity };
  const builtin = JSON.parse(
    run(node(24), ['__test__/support/algebra-trace.mjs', method], options),
  );
  expect(builtin).toHaveLength(SCENARIOS);
  for (const expected of builtin) {
    expect(trace(expected.seed % 2 ? NanoSet : PicoSet, method, expected.seed)).toEqual(expected);
  }
});

describe.each(classes)('%s', (_, SetClass) => {
  test.runIf(Set.prototype.union).each(SIZES)(
    "is accepted by the built-in's methods, at %i members",
    (size) => {
      const builtin = new Set(range(50, 3));
      for (const method of METHODS) {
        expect(builtin[method](new SetClass(range(size)))).toEqual(
          builtin[method](new Set(range(size))),
        );
      }
    },
  );

  test('combines with the other class', () => {
    const Other = SetClass === NanoSet ? PicoSet : NanoSet;
    const result = new SetClass(range(300)).union(new Other(range(300, 200)));
    expect([result.constructor, [...result]]).toEqual([SetClass, range(500)]);
  });

  test("honours a large argument's own size, has and keys", () => {
    const set = new SetClass(range(300));
    const other = (key, value) => Object.defineProperty(new SetClass(range(400)), key, { value });
    expect(set.intersection(other('has', (n) => n < 2)).size).toBe(2);
    expect([...set.union(other('keys', () => [-1].values()))].at(-1)).toBe(-1);
    expect(set.isSubsetOf(other('size', 1))).toBe(false);
  });

  test("does not call the receiver's overridable methods", () => {
    const set = new SetClass(range(40));
    const spies = ['add', 'has', 'delete', 'keys', 'values'].map(
      (method) => (set[method] = vi.fn()),
    );
    Object.defineProperty(set, 'size', { get: spies[0] });
    for (const method of METHODS) [5, 90].forEach((size) => set[method](new Set(range(size))));
    for (const spy of spies) expect(spy).not.toHaveBeenCalled();
  });
});
