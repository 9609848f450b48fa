export { NanoSet, PicoSet, NanoMap, nativeMemory, sizeOf } from './dist/index.js';
export type { NativeMemory, SetLike, SetSize } from './dist/index.js';
