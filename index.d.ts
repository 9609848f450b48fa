export { NanoSet, PicoSet, nativeMemory, sizeOf } from './dist/index.js';
export type { NativeMemory, SetLike, SetSize } from './dist/index.js';
