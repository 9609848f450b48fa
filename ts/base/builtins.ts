// What the language provides, captured at load.

/** Still the built-in after a program sets `globalThis.Set = NanoSet`. */
export const BuiltinSet: SetConstructor = Set;

export function sameValueZero(a: unknown, b: unknown): boolean {
  return a === b || (a !== a && b !== b);
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' ? value !== null : typeof value === 'function';
}

/** For error messages. Runs none of the value's own code. */
export function describe(value: unknown): string {
  if (isObject(value)) return typeof value === 'function' ? 'a function' : 'an object';
  return typeof value === 'string' ? JSON.stringify(value.slice(0, 40)) : String(value);
}
