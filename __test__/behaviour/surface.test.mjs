import { describe, expect, test } from 'vitest';
import { METHODS } from '../support/algebra-trace.mjs';
import { classes, sizeOf } from '../support/package.mjs';
import { shape } from '../support/shape.mjs';
import { SIZES, range } from '../support/values.mjs';

describe.each(classes)('%s', (name, SetClass) => {
  const { prototype } = SetClass;
  const builtinKeys = Reflect.ownKeys(Set.prototype).filter((key) => key !== 'constructor');

  test("has each of the built-in's properties as its own, with the same attributes", () => {
    for (const key of builtinKeys) expect(shape(prototype, key)).toEqual(shape(Set.prototype, key));
    for (const method of METHODS)
      expect(shape(prototype, method)).toEqual({ ...shape(Set.prototype, 'has'), name: method });
    expect(shape(SetClass, Symbol.species)).toEqual(shape(Set, Symbol.species));
    expect(shape(prototype, 'constructor')).toEqual({
      ...shape(Set.prototype, 'constructor'),
      name,
    });
    expect(prototype.keys).toBe(prototype.values);
    expect(prototype[Symbol.iterator]).toBe(prototype.values);
    expect(Object.keys(prototype)).toEqual([]);
  });

  test('rejects a wrong receiver in every method', () => {
    const skipped = ['constructor', Symbol.for('nodejs.util.inspect.custom')];
    const methods = Reflect.ownKeys(prototype)
      .filter((key) => !skipped.includes(key))
      .map((key) => Object.getOwnPropertyDescriptor(prototype, key))
      .map(({ get, value }) => get ?? value)
      .filter((method) => typeof method === 'function');
    expect(methods.length).toBeGreaterThan(25);
    const argument = Object.assign(() => {}, {
      size: 0,
      has() {},
      keys: () => [].values(),
      [Symbol.iterator]: () => [].values(),
    });
    for (const receiver of [undefined, null, 1, 'set', {}, [], new Set(), new Map(), prototype]) {
      for (const method of methods)
        expect(() => method.call(receiver, argument), method.name).toThrow(TypeError);
      expect(() => sizeOf(receiver)).toThrow(TypeError);
    }
    expect(new SetClass().size).toBe(0);
  });

  test('rejects what the built-in rejects', () => {
    expect(() => SetClass()).toThrow(TypeError);
    for (const bad of [1, true, {}, { [Symbol.iterator]: 1 }, { [Symbol.iterator]: () => 1 }]) {
      expect(() => new SetClass(bad)).toThrow(TypeError);
    }
    expect(() => new SetClass().forEach()).toThrow(TypeError);
    for (const method of METHODS) {
      for (const bad of [undefined, 1, 'ab', [1]])
        expect(() => new SetClass()[method](bad)).toThrow(TypeError);
    }
  });

  test('is made from any iterable, or none', () => {
    expect(
      [new SetClass(), new SetClass(null), new SetClass(undefined)].map((set) => set.size),
    ).toEqual([0, 0, 0]);
    expect([...new SetClass('a😀a')]).toEqual(['a', '😀']);
    expect([...new SetClass(new Map([[1, 2]]))]).toEqual([[1, 2]]);
  });

  test.each(SIZES)(
    'calls back with the value, the value, the set and thisArg, at %i members',
    (size) => {
      const set = new SetClass(range(size));
      const calls = [];
      set.forEach(function (value, key, owner) {
        calls.push([this, value, key, owner === set, arguments.length]);
      }, 'this');
      expect(calls).toEqual(range(size).map((n) => ['this', n, n, true, 3]));
    },
  );

  test.each(
    [range(300), Int32Array.from(range(300)), new SetClass(range(300))].map((source) => [source]),
  )('constructs through an overridden add (%#)', (source) => {
    class Doubling extends SetClass {
      add(value) {
        return super.add(value * 2);
      }
    }
    expect([...new Doubling(source)]).toEqual(range(300).map((n) => n * 2));
  });

  test('reads add once, before the iterable, and closes the iterator if add throws', () => {
    const [ours, theirs] = [SetClass, Set].map((Base) => {
      const log = [];
      class Refusing extends Base {
        get add() {
          log.push('get add');
          return (value) => {
            if (value === 2) throw new RangeError('refused');
          };
        }
      }
      let n = 0;
      const iterable = {
        get [Symbol.iterator]() {
          log.push('get iterator');
          return () => ({ next: () => ({ value: n++ }), return: () => log.push('return') });
        },
      };
      expect(() => new Refusing(iterable)).toThrow('refused');
      return log;
    });
    expect(ours).toEqual(theirs);

    class Broken extends SetClass {}
    Broken.prototype.add = null;
    expect(new Broken().size).toBe(0);
    expect(() => new Broken([])).toThrow(TypeError);
  });

  test.each(SIZES)(
    'can be subclassed with fields, and gives base-class results, at %i members',
    (size) => {
      class Tagged extends SetClass {
        #secret = 'kept';
        tag = 'mine';
        get secret() {
          return this.#secret;
        }
      }
      const set = new Tagged(range(size));
      expect([set.tag, set.secret, set.size, Tagged[Symbol.species]]).toEqual([
        'mine',
        'kept',
        size,
        Tagged,
      ]);
      for (const method of ['copy', ...METHODS.slice(0, 4)]) {
        expect(Object.getPrototypeOf(set[method](new Tagged(range(size, 1))))).toBe(prototype);
      }
    },
  );

  test('is a WeakRef target and a WeakMap key', () => {
    const set = new SetClass();
    expect(new WeakRef(set).deref()).toBe(set);
    expect(new WeakMap([[set, 1]]).get(set.update(range(2000)))).toBe(1);
  });

  test.each(SIZES)('is cleared by Symbol.dispose, at %i members', (size) => {
    const set = new SetClass(range(size));
    set[Symbol.dispose]();
    expect([set.size, sizeOf(set).native]).toEqual([0, 0]);
  });
});
