import { createRequire } from 'node:module';
import { setImmediate as turn } from 'node:timers/promises';
import { runInThisContext } from 'node:vm';
import { keys } from '../../benchmark/keys.mjs';
import { growth } from '../../examples/taxonomy/meter.mjs';
import { root } from '../../scripts/run.mjs';
import * as nanoset from './package.mjs';
import { range } from './values.mjs';

const tools = {
  ...nanoset,
  classes: {
    Set,
    NanoSet: nanoset.NanoSet,
    PicoSet: nanoset.PicoSet,
    Map,
    NanoMap: nanoset.NanoMap,
  },
  require: createRequire(import.meta.url),
  root,
  keys,
  range,
  growth: (build, per) => growth(build, per, () => nanoset.nativeMemory().bytes),
  /** Collects, and lets finalizers run. */
  async collect() {
    for (let i = 0; i < 4; i++) {
      await turn();
      globalThis.gc();
    }
    await turn();
  },
  /** The error that `work` throws, as text. */
  failure(work) {
    try {
      work();
      return 'no error';
    } catch (error) {
      return `${error}`;
    }
  },
};

const [source, args] = process.argv.slice(2);
console.log(JSON.stringify(await runInThisContext(`(${source})`)(tools, ...JSON.parse(args))));
