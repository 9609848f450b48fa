export { NanoSet, PicoSet, NanoMap, SetMap, nativeMemory, sizeOf } from './dist/index.js';
export type { NativeMemory, SetLike, SetSize, SetView } from './dist/index.js';
