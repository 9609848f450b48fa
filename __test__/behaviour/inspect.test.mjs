import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { classes } from '../support/package.mjs';
import { SIZES, range } from '../support/values.mjs';

const OPTIONS = [
  {},
  { depth: 0 },
  { depth: 1 },
  { depth: null },
  { maxArrayLength: 3 },
  { maxArrayLength: 0 },
  { maxArrayLength: null },
  { colors: true },
];

describe.each(classes)('util.inspect of a %s', (name, SetClass) => {
  /** A built-in Set that goes by our name. */
  const Twin = { [name]: class extends Set {} }[name];
  Object.defineProperty(Twin.prototype, Symbol.toStringTag, { value: name });

  function expectAsBuiltin(build, optionsList = OPTIONS) {
    for (const options of optionsList)
      expect(inspect(build(SetClass), options)).toBe(inspect(build(Twin), options));
  }

  test('prints the name, the size and the members', () => {
    const set = new SetClass([1, 2]);
    expect(inspect(set)).toBe(`${name}(2) { 1, 2 }`);
    set.add('a').delete(1);
    expect(inspect(set)).toBe(`${name}(2) { 2, 'a' }`);
  });

  test.each(SIZES)('honours the options, nesting and cycles at %i members', (size) => {
    expectAsBuiltin((Class) => new Class(range(size)));
    expectAsBuiltin((Class) => ({ a: { b: new Class([{ c: { d: 1 } }, ...range(size)]) } }));
    expectAsBuiltin((Class) => {
      const set = new Class();
      const owner = { set };
      for (const value of [set, owner, ...range(size)]) set.add(value);
      return owner;
    });
  });

  test('prints the start of a huge set, cycle and all', () => {
    expectAsBuiltin(
      (Class) => {
        const set = new Class();
        for (const value of [set, ...range(70_000)]) set.add(value);
        return set;
      },
      [{}, { maxArrayLength: 2, depth: null }, { maxArrayLength: 0 }],
    );
  });

  test("prints a subclass's name and fields", () => {
    class Tags extends SetClass {
      owner = 'me';
    }
    const tags = new Tags([1]);
    expect(inspect(tags)).toBe("Tags(1) { 1, owner: 'me' }");
    tags.owner = 'you';
    expect(inspect(tags)).toBe("Tags(1) { 1, owner: 'you' }");
  });
});
