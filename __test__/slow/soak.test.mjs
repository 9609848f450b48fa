import { setImmediate as turn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { compareWithBuiltin } from '../support/differential.mjs';
import { classes } from '../support/package.mjs';
import { POOLS } from '../support/values.mjs';

/** The default takes half a minute. */
const SEEDS = Number(process.env.SOAK_SEEDS ?? 20);

test(`both classes match the built-in over ${SEEDS} more seeds`, { timeout: 0 }, async () => {
  for (let seed = 10_000; seed < 10_000 + SEEDS; seed++) {
    for (const [, SetClass] of classes) {
      for (const pool of Object.keys(POOLS)) {
        expect(() => compareWithBuiltin(SetClass, pool, { seed, numRuns: 150 })).not.toThrow();
        // Lets finalizers run.
        await turn();
      }
    }
  }
});
