export type { SetLike } from './set/types.js';
export { NanoSet, PicoSet } from './set/classes.js';
export { NanoMap } from './map/class.js';
export { nativeMemory, sizeOf, type NativeMemory, type SetSize } from './memory.js';
