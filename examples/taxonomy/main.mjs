// npm start [-- FILE]: holds a taxonomy in each of the ways of graph.mjs, and compares them.

import { fork } from 'node:child_process';
import { resolve } from 'node:path';
import { GRAPHS } from './graph.mjs';
import { InputError } from './lines.mjs';
import { loadNcbi, loadWordNet } from './sources.mjs';
import { status, table } from './terminal.mjs';

const USAGE =
  "usage: npm start [-- FILE]   FILE is an NCBI nodes.dmp, plain or gzipped; the default is WordNet's nouns";
const WAYS = Object.keys(GRAPHS);

const count = (number) => number.toLocaleString('en-US');
const percent = (share) => `${Math.round(share * 100)}%`;

/** Asks about the node with the most children, and about the top of its line of ancestors. */
function chooseQueries({ ids, parents, children }) {
  if (parents.length === 0) return { edges: [], descendants: [0] };
  const degrees = new Uint32Array(ids.length);
  const parentOf = new Int32Array(ids.length).fill(-1);
  parents.forEach((parent, edge) => {
    degrees[parent]++;
    parentOf[children[edge]] = parent;
  });
  const widest = degrees.reduce((best, degree, node) => (degree > degrees[best] ? node : best), 0);
  const child = children[parents.indexOf(widest)];
  let top = widest;
  // Bounded, in case the file has a cycle.
  for (let steps = 0; parentOf[top] >= 0 && steps < ids.length; steps++) top = parentOf[top];
  return {
    edges: [
      [widest, child],
      [child, widest],
    ],
    descendants: [...new Set([widest, top])],
  };
}

function measure(name, { ids, parents, children }, queries) {
  const child = fork(new URL('measure.mjs', import.meta.url), {
    execArgv: ['--expose-gc'],
    serialization: 'advanced',
  });
  const edges = { parents: Int32Array.from(parents), children: Int32Array.from(children) };
  child.send({ name, nodes: ids.length, edges, queries });
  return new Promise((done, fail) => {
    child.once('message', done);
    child.once('close', (code, signal) =>
      fail(new Error(`measuring ${name} ended with ${signal ?? code}`)),
    );
  });
}

function report({ title, ids, names, parents }, queries, results) {
  const label = (node) => (names[node] ? `"${names[node]}"` : `taxon ${ids[node]}`);
  const [builtin] = results;
  console.log(`${title}: ${count(ids.length)} nodes, ${count(parents.length)} edges\n`);
  queries.edges.forEach(([parent, child], i) => {
    console.log(
      `Is ${label(child)} a child of ${label(parent)}? ${builtin.edges[i] ? 'yes' : 'no'}`,
    );
  });
  queries.descendants.forEach((node, i) =>
    console.log(`Descendants of ${label(node)}: ${count(builtin.descendants[i])}`),
  );

  if (results.some(({ digest }) => digest !== builtin.digest))
    throw new Error('the answers differ');
  console.log('All five agree on every answer, member and order.\n');

  const rows = results.map(({ bytes, buildMs, queryMs, rustShare }, i) => [
    WAYS[i],
    `${(bytes / 2 ** 20).toFixed(1)} MiB`,
    // Below this the code that was compiled outweighs the sets.
    i === 0 || builtin.bytes < 2 ** 20 ? '-' : percent(1 - bytes / builtin.bytes),
    `${Math.round(buildMs)} ms`,
    `${Math.round(queryMs)} ms`,
    rustShare === 0 ? '-' : percent(rustShare),
  ]);
  console.log(
    table([['Held in', 'Memory', 'Saving', 'Build', 'Queries', 'Members in Rust'], ...rows]),
  );
}

async function main(args) {
  if (args.includes('--help') || args.includes('-h')) return console.log(USAGE);
  if (args.length > 1) throw new InputError(USAGE);
  const progress = (share) => status(`Reading: ${percent(share)}`);
  // npm runs scripts in the package's folder, and says in INIT_CWD where the user is.
  const from = process.env.npm_lifecycle_event === 'start' ? process.env.INIT_CWD : '.';
  const taxonomy = await (args.length === 0
    ? loadWordNet(progress)
    : loadNcbi(resolve(from, args[0]), progress));

  const queries = chooseQueries(taxonomy);
  const results = [];
  for (const name of WAYS) {
    status(`Building with ${name}`);
    results.push(await measure(name, taxonomy, queries));
  }
  status('');
  return report(taxonomy, queries, results);
}

main(process.argv.slice(2)).catch((error) => {
  status('');
  console.error(error instanceof InputError ? error.message : error);
  process.exitCode = 1;
});
