// Runs one workload on one contender, and prints the figures as JSON.

import { Bench } from 'tinybench';
import { contenders } from './contenders.mjs';
import { workloads } from './workloads.mjs';

const [workloadName, contenderName, taxonomy] = process.argv.slice(2);
const workload = workloads(taxonomy).find(({ name }) => name === workloadName);
const contender = contenders[contenderName].load();

// Memory comes first, while the process is fresh.
const memory = await workload.memory?.(contender);

const tasks = Object.entries(workload.tasks?.(contender) ?? {}).filter(([, task]) => task);
// One run of the largest takes seconds, and making its input has warmed the code up.
const runs =
  workload.size >= 1e7 ? { iterations: 1, warmup: false } : { iterations: 5, warmupIterations: 1 };
const nanoseconds = {};
for (const [name, [operations, run]] of tasks) {
  globalThis.gc();
  const bench = new Bench({ time: 150, warmupTime: 60, throws: true, ...runs }).add(name, run);
  const [task] = bench.runSync();
  nanoseconds[name] = (task.result.latency.p50 * 1e6) / operations;
}

console.log(JSON.stringify({ memory, nanoseconds }));
