// A taxonomy as the set of each node's children, held in five ways.

import { NanoSet, PicoSet, SetMap, sizeOf } from 'nanoset';

/** A set for every node. The same code runs on Set, NanoSet and PicoSet. */
const setForEachNode = (SetClass) => (nodes) => {
  const sets = Array.from({ length: nodes });
  return {
    SetClass,
    build({ parents, children }) {
      for (let node = 0; node < nodes; node++) sets[node] = new SetClass();
      for (let edge = 0; edge < parents.length; edge++) sets[parents[edge]].add(children[edge]);
    },
    childrenOf: (node) => sets[node],
    isNative: (set) => SetClass !== Set && sizeOf(set).native > 0,
  };
};

function mapOfSets() {
  const [map, none] = [new Map(), new Set()];
  return {
    SetClass: Set,
    build({ parents, children }) {
      for (let edge = 0; edge < parents.length; edge++) {
        if (!map.has(parents[edge])) map.set(parents[edge], new Set());
        map.get(parents[edge]).add(children[edge]);
      }
    },
    childrenOf: (node) => map.get(node) ?? none,
    isNative: () => false,
  };
}

function setMap() {
  const map = new SetMap();
  let isNative;
  return {
    SetClass: NanoSet,
    build({ parents, children }) {
      for (let edge = 0; edge < parents.length; edge++) map.get(parents[edge]).add(children[edge]);
    },
    childrenOf: (node) => map.get(node),
    isNative: () => (isNative ??= sizeOf(map).native > 0),
  };
}

export const GRAPHS = {
  Set: setForEachNode(Set),
  NanoSet: setForEachNode(NanoSet),
  PicoSet: setForEachNode(PicoSet),
  'Map of Sets, on demand': mapOfSets,
  SetMap: setMap,
};

export function descendants({ SetClass, childrenOf }, node) {
  const found = new SetClass(childrenOf(node));
  // Iteration is live, so the set is its own work list.
  for (const descendant of found) {
    for (const child of childrenOf(descendant)) found.add(child);
  }
  return found;
}
