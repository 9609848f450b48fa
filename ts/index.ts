export type { SetLike } from './set/types.js';
export { NanoSet, PicoSet } from './set/classes.js';
export { nativeMemory, sizeOf, type NativeMemory, type SetSize } from './memory.js';
