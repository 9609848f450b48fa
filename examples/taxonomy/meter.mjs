// Measuring memory. The process needs --expose-gc.

function snapshot(nativeBytes) {
  // The least of several readings: one may count a page that V8 has only set aside.
  let heap = Infinity;
  for (let i = 0; i < 4; i++) {
    globalThis.gc();
    heap = Math.min(heap, process.memoryUsage().heapUsed);
  }
  return { heap, native: nativeBytes(), resident: process.memoryUsage.rss() };
}

/** Keeps what is being measured alive until the second snapshot. */
const held = new Set();

/** Runs `build`, and returns by how many bytes the process grew, divided by `per`. */
export function growth(build, per = 1, nativeBytes = () => 0) {
  const before = snapshot(nativeBytes);
  held.add(build).add(build());
  const after = snapshot(nativeBytes);
  held.clear();
  const [heap, native, resident] = ['heap', 'native', 'resident'].map(
    (name) => (after[name] - before[name]) / per,
  );
  return { heap, native, bytes: heap + native, resident, per };
}
