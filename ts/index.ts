export type { SetLike } from './api.js';
export { NanoSet, PicoSet } from './classes.js';
export { nativeMemory, sizeOf, type NativeMemory, type SetSize } from './memory.js';
