import { expect, test } from 'vitest';
import { inChild } from '../support/child.mjs';
import { runWorkers } from '../support/workers.mjs';

test('400 workers come and go, and their memory goes with them', () => {
  const { tables, resident } = inChild(runWorkers, [100, 500_000]);
  console.log(
    `resident after 10, 50 and 100 rounds: ${[9, 49, 99].map((round) => Math.round(resident[round]))} MB`,
  );
  expect(tables).toEqual([2]);
  // The tables of the last 50 rounds come to over 2,500 MB.
  expect(resident[99] - resident[49]).toBeLessThan(100);
});
