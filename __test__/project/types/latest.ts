import { NanoSet } from 'nanoset';

export function latest(): [Set<number>, string[]] {
  using set = new NanoSet([1]);
  return [new Set([2]).union(set), set.values().map(String).toArray()];
}
