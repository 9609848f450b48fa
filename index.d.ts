export { NanoSet, PicoSet, NanoMap, SetMap, nativeMemory, sizeOf } from './dist/index.js';
export type { NativeMemory, Plain, SetLike, SetSize, SetView } from './dist/index.js';
