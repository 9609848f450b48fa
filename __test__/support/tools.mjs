// Tools that compare, freeze and copy by walking properties.

import * as Hoek from '@hapi/hoek';
import cloneDeep from 'clone-deep';
import { copy as fastCopy } from 'fast-copy';
import { klona } from 'klona/full';
import _ from 'lodash';
import { expect } from 'vitest';

export function vitestEqual(a, b) {
  try {
    expect(a).toEqual(b);
    return true;
  } catch {
    return false;
  }
}

export function deepFreeze(value) {
  if (typeof value !== 'object' || value === null || Object.isFrozen(value)) return value;
  Object.freeze(value);
  for (const key of Reflect.ownKeys(value)) deepFreeze(value[key]);
  return value;
}

export const like = (set) => Object.create(Object.getPrototypeOf(set));

/** Follows every own property, by its descriptor. */
function cloneByDescriptors(value) {
  if (typeof value !== 'object' || value === null) return value;
  const properties = Object.getOwnPropertyDescriptors(value);
  for (const key of Reflect.ownKeys(properties)) {
    if ('value' in properties[key]) properties[key].value = cloneByDescriptors(value[key]);
  }
  return Object.defineProperties(Array.isArray(value) ? [] : like(value), properties);
}

export const SHALLOW = Object.entries({
  Hoek: (set) => Hoek.clone(set, { shallow: true }),
  assign: (set) => Object.assign(like(set), set),
  'assign to a new one': (set) => Object.assign(new set.constructor(), set),
  descriptors: (set) => Object.defineProperties(like(set), Object.getOwnPropertyDescriptors(set)),
});
export const DEEP = Object.entries({
  Hoek: Hoek.clone,
  klona,
  cloneDeep,
  fastCopy,
  lodash: _.cloneDeep,
  cloneByDescriptors,
});

/** The members of a copy, or else `fallback` if it throws the error that the docs describe. */
export function membersOr(fallback, read) {
  try {
    return [...read()];
  } catch (error) {
    expect(`${error}`).toMatch(/^TypeError: .*Use copy\(\)/);
    return fallback;
  }
}
