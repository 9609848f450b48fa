// Reactive proxies, such as Vue's, track only the methods that they know.

import { slotOf, type Holder, type Width } from '../storage/slot.js';

type Collection = Holder & { readonly size: number; readonly forEach: unknown };

/** Such a proxy is known by the methods that it swaps. */
export function isReactive(receiver: Collection): boolean {
  return (
    receiver.forEach !== Object.getPrototypeOf(receiver)?.forEach &&
    !Object.hasOwn(receiver, 'forEach')
  );
}

/**
 * Checks the receiver of a method that reads every entry. A reactive proxy learns of that read
 * through `size`. Any other receiver sees no call, as the spec says.
 */
export function beginRead(receiver: Collection, width: Width, method: string): void {
  slotOf(receiver, width, method);
  if (isReactive(receiver)) void receiver.size;
}
