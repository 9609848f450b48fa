// Builds and queries the graph with one class, in a process of its own so that the figures are clean.

import { createHash } from 'node:crypto';
import * as nanoset from 'nanoset';
import { growth } from './meter.mjs';
import { build, descendants } from './graph.mjs';

function timed(work) {
  const start = performance.now();
  return [work(), performance.now() - start];
}

process.once('message', ({ className, nodes, edges, queries }) => {
  const SetClass = className === 'Set' ? Set : nanoset[className];
  const graph = Array.from({ length: nodes });

  let buildMs;
  const timedBuild = () => ([, buildMs] = timed(() => build(SetClass, edges, graph)));
  const { bytes } = growth(timedBuild, 1, () => nanoset.nativeMemory().bytes);

  const [answers, queryMs] = timed(() => ({
    edges: queries.edges.map(([parent, child]) => graph[parent].has(child)),
    descendants: queries.descendants.map((node) => [...descendants(SetClass, graph, node)]),
  }));

  const digest = createHash('sha256').update(JSON.stringify(answers));
  let inRust = 0;
  for (const set of graph) {
    digest.update(`${[...set]};`);
    if (SetClass !== Set && nanoset.sizeOf(set).native > 0) inRust += set.size;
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
