// A set's members or a map's keys, as one list.

import { largeFormOf } from '../storage/forms/large-cell.js';
import { TableForm } from '../storage/forms/table-form.js';
import type { Holder } from '../storage/slot.js';
import { each } from '../storage/walks/walk.js';
import type { Writer } from './writer.js';

export function writeKeys(holder: Holder, writer: Writer): void {
  const form = largeFormOf(holder);
  if (!(form instanceof TableForm && form.eachInts((ints) => writer.ints(ints))))
    each(holder, (key) => writer.value(key));
  writer.endList();
}
