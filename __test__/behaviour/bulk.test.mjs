import { describe, expect, test } from 'vitest';
import { classes } from '../support/package.mjs';
import { range } from '../support/values.mjs';

const NUMBER_ARRAYS = [
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
];

describe.each(classes)('%s in bulk', (_, SetClass) => {
  const expectSame = (source) => expect([...new SetClass(source)]).toEqual([...new Set(source)]);
  const numbers = [...range(9000).map((n) => (n % 7000) * -1001.5), NaN, -0, 2 ** 31, NaN];

  test.each(NUMBER_ARRAYS)('loads a %o', (Type) => {
    expectSame(Type.from(numbers));
    expectSame(Type.from(numbers).subarray(5, 400));
  });

  test.each([BigInt64Array, BigUint64Array])('loads a %o', (Type) => {
    expectSame(Type.from([...range(5000, -2500).map(BigInt), 2n ** 63n, 0n]));
  });

  test('loads an array in order, whatever it holds among the numbers', () => {
    expectSame(numbers);
    expectSame(numbers.map((n, i) => (i % 500 === 499 ? ['a', {}, 1n, undefined][i % 4] : n)));
    expectSame([...range(300), ...range(300).map(() => ({})), ...numbers]);
    expectSame(Object.assign(range(300), { length: 400, 350: 0.5 }));
  });

  test('keeps runs of adds apart and in order, across sets and kinds of number', () => {
    const [ours, theirs] = [SetClass, Set].map((Class) => {
      const sets = range(3).map(() => new Class());
      const sizes = [];
      for (let n = 0; n < 30_000; n++) {
        const set = sets[Math.floor(n / 170) % 3];
        set.add(n > 20_000 && n % 7 === 0 ? n + 0.5 : n === 25_001 ? 'a' : n % 9000);
        if (n % 1001 === 0) sizes.push(sets[0].size);
        if (n % 7001 === 0) set.clear();
      }
      return [sizes, sets.map((set) => [...set])];
    });
    expect(ours).toEqual(theirs);
  });

  test('goes by the real length of a typed array', () => {
    expectSame(Object.defineProperty(Int32Array.from(range(300)), 'length', { value: 1e6 }));
  });

  test('honours a replaced iterator', () => {
    expectSame(Object.assign(range(300), { [Symbol.iterator]: () => 'ab'[Symbol.iterator]() }));

    const prototype = Object.getPrototypeOf([].values());
    const { next } = prototype;
    const values = range(300);
    let set;
    try {
      prototype.next = () => ({ done: true });
      set = new SetClass(values);
    } finally {
      prototype.next = next;
    }
    expect(set.size).toBe(0);
  });

  test('loads shared and resizable buffers', () => {
    const buffers = [new SharedArrayBuffer(4000), new ArrayBuffer(4000, { maxByteLength: 8000 })];
    for (const buffer of buffers) expectSame(Object.assign(new Int32Array(buffer), range(1000)));
    buffers[1].resize(2000);
    expectSame(new Int32Array(buffers[1]));
  });

  test('rejects detached and out-of-bounds arrays as the built-in does', () => {
    const detached = new Int32Array(1000);
    structuredClone(detached.buffer, { transfer: [detached.buffer] });
    const outOfBounds = new Int32Array(new ArrayBuffer(4000, { maxByteLength: 4000 }), 0, 1000);
    outOfBounds.buffer.resize(8);
    const set = new SetClass(range(300));
    for (const array of [detached, outOfBounds]) {
      expect(() => new Set(array)).toThrow(TypeError);
      expect(() => set.update(array)).toThrow(TypeError);
    }
    expect([...set]).toEqual(range(300));
  });
});
