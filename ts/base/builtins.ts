// What the language provides, captured at load.

/** Still the built-ins after a program sets `globalThis.Set` or `globalThis.Map`. */
export const BuiltinSet: SetConstructor = Set;
export const BuiltinMap: MapConstructor = Map;

/** Its getters read a typed array's internal slots, whatever the array's own properties say. */
export const typedArray: Int8Array = Object.getPrototypeOf(Int8Array.prototype);

export function sameValueZero(a: unknown, b: unknown): boolean {
  return a === b || (a !== a && b !== b);
}

export function withoutNegativeZero(value: unknown): unknown {
  return Object.is(value, -0) ? 0 : value;
}

/** Whether Rust can hold the value: a primitive, but no symbol. */
export function isPlainValue(value: unknown): boolean {
  return typeof value === 'number' || (!isObject(value) && typeof value !== 'symbol');
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' ? value !== null : typeof value === 'function';
}
