// package.json's "imports" picks node.ts or none.ts.
declare module '#host' {
  /** The addon's exports, or undefined if there is none to be had. */
  export function loadAddon(): unknown;
}
