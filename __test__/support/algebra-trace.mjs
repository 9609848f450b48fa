// Records all that a program can observe of the seven set methods, in seeded scenarios. Run as a
// script, it prints the traces of the built-in Set.

import { fileURLToPath } from 'node:url';
import { seededRandom } from '../../benchmark/keys.mjs';
import { POOLS, range } from './values.mjs';

export const METHODS = [
  'union',
  'intersection',
  'difference',
  'symmetricDifference',
  'isSubsetOf',
  'isSupersetOf',
  'isDisjointFrom',
];
export const SCENARIOS = 500;

const SIZES = [0, 1, 2, 5, 33, 140, 140, 200, 300];
const FAULTS = [
  { size: undefined },
  { size: NaN },
  { size: -1 },
  { size: -0.5 },
  { size: 1n },
  { size: '2' },
  { size: Infinity },
  { size: 2.9 },
  { size: Symbol('size') },
  { has: 1 },
  { keys: null },
  { iterator: 1 },
  { next: undefined },
  { result: 1 },
  { return: 1 },
  { return: null },
  { returned: 1 },
  { throwAt: 2 },
];

export function trace(SetClass, method, seed) {
  const random = seededRandom(seed);
  const choose = (items) => items[Math.floor(random() * items.length)];
  const pool = choose(Object.values(POOLS));
  const label = (value) =>
    pool.findIndex((known) => Object.is(known, value) || (value === 0 && known === 0));
  const members = () => {
    const values = range(choose(SIZES), choose([0, 0, 1, 100, 350])).map((i) => pool[i]);
    return random() < 0.5 ? values : values.toReversed();
  };

  const log = [];
  const receiver = new SetClass(members());
  let calls = 0;
  const mode = choose([
    'same class',
    'same class',
    'built-in',
    'itself',
    'spy',
    'meddler',
    'meddler',
    'faulty',
  ]);
  const fault = mode === 'faulty' ? choose(FAULTS) : {};
  const part = (name, normal) => (name in fault ? fault[name] : normal);

  function note(event, result) {
    log.push(event);
    if (mode === 'meddler' && calls++ < 40 && random() < 0.4) {
      const value = pool[Math.floor(random() * choose([3, 300]))];
      choose([
        () => receiver.add(value),
        () => receiver.delete(value),
        () => receiver.delete(value) && receiver.add(value),
        () => random() < 0.2 && receiver.clear(),
      ])();
    }
    if (log.length - 6 === fault.throwAt) throw new SyntaxError('from the set-like');
    return result;
  }

  const spy = (name, target) =>
    new Proxy(target, { get: (_, key) => note(`get ${name}.${String(key)}`, target[key]) });

  function setLike(values) {
    // Its keys may repeat.
    const keys = [...values, ...values.slice(0, choose([0, 2]))].values();
    const next = () => note('call next', part('result', spy('result', keys.next())));
    const close = () => note('call return', part('returned', {}));
    const iterator = spy('iterator', { next: part('next', next), return: part('return', close) });
    return spy('other', {
      size: part('size', { valueOf: () => note('call valueOf', values.length) }),
      has: part('has', (value) =>
        note(`call has ${label(value)}`, values.includes(value) ? 'yes' : 0),
      ),
      keys: part('keys', () => note('call keys', part('iterator', iterator))),
    });
  }

  const make = {
    'same class': () => new SetClass(members()),
    'built-in': () => new Set(members()),
    itself: () => receiver,
  };
  const other = make[mode]?.() ?? setLike(members());
  let outcome;
  try {
    const result = receiver[method](other);
    outcome = typeof result === 'boolean' ? result : [...result].map(label).join();
  } catch (error) {
    outcome = error.name;
  }
  return { seed, mode, log: log.join(), outcome, receiver: [...receiver].map(label).join() };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log(JSON.stringify(range(SCENARIOS).map((seed) => trace(Set, process.argv[2], seed))));
}
