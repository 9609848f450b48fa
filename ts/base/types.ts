// Types that fit whichever version of TypeScript, and whichever `lib`, a user compiles with.

export type DisposeKey = SymbolConstructor extends { readonly dispose: infer Key }
  ? Key & symbol
  : never;

/** A `Uint8Array` over a plain `ArrayBuffer`, which only newer versions of TypeScript can say. */
export type Bytes = ReturnType<Uint8Array['slice']>;
