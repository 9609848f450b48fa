// Builds and queries the graph in one way, in a process of its own so that the figures are clean.

import { createHash } from 'node:crypto';
import * as nanoset from 'nanoset';
import { growth } from './meter.mjs';
import { GRAPHS, descendants } from './graph.mjs';

function timed(work) {
  const start = performance.now();
  return [work(), performance.now() - start];
}

process.once('message', ({ name, nodes, edges, queries }) => {
  const graph = GRAPHS[name](nodes);

  let buildMs;
  const timedBuild = () => ([, buildMs] = timed(() => graph.build(edges)));
  const { bytes } = growth(timedBuild, 1, () => nanoset.nativeMemory().bytes);

  const [answers, queryMs] = timed(() => ({
    edges: queries.edges.map(([parent, child]) => graph.childrenOf(parent).has(child)),
    descendants: queries.descendants.map((node) => [...descendants(graph, node)]),
  }));

  const digest = createHash('sha256').update(JSON.stringify(answers));
  let inRust = 0;
  for (let node = 0; node < nodes; node++) {
    const children = graph.childrenOf(node);
    digest.update(`${[...children]};`);
    if (graph.isNative(children)) inRust += children.size;
  }

  const result = {
    bytes,
    buildMs,
    queryMs,
    rustShare: inRust / Math.max(edges.parents.length, 1),
    edges: answers.edges,
    descendants: answers.descendants.map((found) => found.length),
    digest: digest.digest('hex'),
  };
  process.send(result, () => process.disconnect());
});
