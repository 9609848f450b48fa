/**
 * For `inChild`. Starts workers four at a time, which end with live sets: by returning, by exiting,
 * by throwing, or by being terminated in the middle of their work.
 */
export async function runWorkers({ require, root, NanoSet, nativeMemory, range }, rounds, size) {
  const { Worker } = require('node:worker_threads');
  const { once } = require('node:events');

  function work() {
    const { parentPort, workerData } = require('node:worker_threads');
    const nanoset = require(workerData.root);
    const numbers = Int32Array.from({ length: workerData.size }, (_, i) => i);
    const sets = (globalThis.sets = [new nanoset.NanoSet(numbers), new nanoset.PicoSet(numbers)]);
    parentPort.postMessage(nanoset.nativeMemory().tables);
    if (workerData.ending === 'exit') process.exit(0);
    if (workerData.ending === 'throw') throw new Error('as planned');
    while (workerData.ending === 'terminate') {
      const strings = new nanoset.NanoSet(Array.from(numbers.subarray(0, 300), String));
      sets[2] = [...sets[0].union(sets[1]), ...strings];
    }
  }

  const own = new NanoSet(range(1000));
  const tables = new Set();
  const resident = [];
  for (let round = 0; round < rounds; round++) {
    const runs = ['return', 'exit', 'throw', 'terminate'].map(async (ending) => {
      const worker = new Worker(`(${work})()`, {
        eval: true,
        execArgv: [],
        workerData: { root, size, ending },
      });
      worker.on('message', (count) => tables.add(count));
      worker.on('error', (error) => error.message === 'as planned' || tables.add(error.stack));
      const ended = new Promise((done) => worker.on('exit', done));
      if (ending === 'terminate')
        await once(worker, 'message').then(() => setTimeout(() => worker.terminate(), round % 7));
      await ended;
    });
    await Promise.all(runs);
    resident.push(process.memoryUsage.rss() / 2 ** 20);
  }
  return { tables: [...tables], own: [nativeMemory().tables, own.size], resident };
}
