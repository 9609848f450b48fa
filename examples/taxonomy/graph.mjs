// A taxonomy as one set of children a node. The same code runs on Set, NanoSet and PicoSet.

/** Fills `graph`, which has a place for each node. */
export function build(SetClass, { parents, children }, graph) {
  for (let node = 0; node < graph.length; node++) graph[node] = new SetClass();
  for (let edge = 0; edge < parents.length; edge++) graph[parents[edge]].add(children[edge]);
}

export function descendants(SetClass, graph, node) {
  const found = new SetClass(graph[node]);
  // Iteration is live, so the set is its own work list.
  for (const descendant of found) {
    for (const child of graph[descendant]) found.add(child);
  }
  return found;
}
