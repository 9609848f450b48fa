import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../benchmark/keys.mjs';
import { loadAddon } from '../support/package.mjs';
import { AWKWARD_PRIMITIVES, range } from '../support/values.mjs';

const addon = loadAddon();
const functions = Object.keys(addon).filter(
  (name) => /^[a-z]/.test(name) && !['version', 'usage'].includes(name),
);

function detached() {
  const array = new Float64Array(100);
  structuredClone(array.buffer, { transfer: [array.buffer] });
  return array;
}

describe.each(['NanoSet', 'PicoSet'])("the addon's %s", (name) => {
  const filled = (values) => {
    const set = new addon[name]();
    for (const value of values) set.add(value);
    return set;
  };

  test('is a set of primitives', () => {
    const set = filled(AWKWARD_PRIMITIVES);
    expect(set.size).toBe(new Set(AWKWARD_PRIMITIVES).size);
    expect([set.has(NaN), set.add(1n), set.delete('1'), set.has('1')]).toEqual([
      true,
      false,
      true,
      false,
    ]);
    for (const value of [{}, Symbol('s'), () => {}])
      expect(() => set.add(value)).toThrow(TypeError);
    expect(() => set.add('x'.repeat(63))).toThrow(RangeError);
  });

  test('rejects a foreign receiver', () => {
    const { prototype } = addon[name];
    const other = new addon[name === 'NanoSet' ? 'PicoSet' : 'NanoSet']();
    for (const receiver of [
      undefined,
      1,
      {},
      new Set(),
      prototype,
      Object.create(prototype),
      other,
    ]) {
      for (const method of ['has', 'add', 'delete'])
        expect(() => prototype[method].call(receiver, 1)).toThrow();
      for (const getter of ['size', 'handle'])
        expect(() => Reflect.get(prototype, getter, receiver)).toThrow();
    }
    for (const receiver of [undefined, {}, addon, other])
      expect(() => addon[name].call(receiver)).toThrow(TypeError);
  });

  test('rejects anything but a live handle, in every function', () => {
    const set = filled([1]);
    const { handle } = set;
    const forged = [
      undefined,
      null,
      `${handle}`,
      set,
      1n,
      0,
      -1,
      NaN,
      Infinity,
      handle + 0.5,
      handle + 2 ** 26,
      handle + 2 ** 32,
      2 ** 64,
    ];
    for (const call of functions.filter((other) => other !== 'exists')) {
      for (const bad of forged)
        expect(() => addon[call](bad, 0, 0, 0), `${call}`).toThrow(/^nanoset: /);
    }
    expect([addon.exists(handle), addon.exists(handle + 2 ** 32)]).toEqual([true, false]);
    expect(() => addon.update(handle, handle)).toThrow(RangeError);
    expect(set.size).toBe(1);
  });

  test('takes only buffers that it can safely read and write', () => {
    const set = filled(range(100));
    const shared = new Float64Array(new SharedArrayBuffer(80));
    for (const bad of [[1], new Int8Array(8), new DataView(new ArrayBuffer(8)), shared]) {
      expect(() => addon.addAll(set.handle, bad, 1)).toThrow(TypeError);
      expect(() => addon.readNumbers(set.handle, 0, bad)).toThrow(TypeError);
      expect(() => addon.readHoles(set.handle, bad)).toThrow(TypeError);
    }
    expect(() => addon.addAll(set.handle, new Float64Array(2), 3)).toThrow(RangeError);
    expect(() => addon.addAll(set.handle, detached(), 1)).toThrow(RangeError);
    expect(addon.readNumbers(set.handle, 0, detached())).toBe(0);
    expect(set.size).toBe(100);
  });

  test('never panics, whatever the arguments', () => {
    const random = seededRandom(3);
    const choose = (items) => items[Math.floor(random() * items.length)];
    const sets = range(3).map(() => filled(range(200)));
    const handles = sets.map((set) => set.handle);
    const reenter = () => addon.clear(choose(handles));
    const values = [
      ...handles,
      ...handles,
      ...AWKWARD_PRIMITIVES,
      70,
      1e300,
      {},
      reenter,
      detached(),
      Float64Array.from(range(99)),
      new Uint32Array(1),
    ];
    const messages = new Set();
    for (let i = 0; i < 20_000; i++) {
      try {
        addon[choose(functions)](
          choose(handles),
          ...range(choose([0, 1, 2, 3, 3])).map(() => choose(values)),
        );
      } catch (error) {
        messages.add(error.message);
      }
    }
    expect(messages.size).toBeGreaterThan(5);
    expect([...messages].filter((message) => /panic|not accessible/.test(message))).toEqual([]);
    expect(sets.map((set) => (set.add('a'), set.has('a')))).toEqual([true, true, true]);
  });
});
