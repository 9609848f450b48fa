/** A property's attributes, and a function's name and length. */
export function shape(object, key) {
  const { value, get, ...attributes } = Object.getOwnPropertyDescriptor(object, key);
  const fn = get ?? value;
  return typeof fn === 'function'
    ? { ...attributes, name: fn.name, length: fn.length, constructs: 'prototype' in fn }
    : { ...attributes, value };
}
