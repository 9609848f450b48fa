// A microtask that neither fake timers nor async hooks can see.
//
// A hook that saw it could use a collection, which would queue it again, and so on for ever. Hooks
// watch the promise that `then` returns, so this one's species makes it return something else.

function NoPromise(executor: (resolve: () => void, reject: () => void) => void): void {
  const ignore = (): void => {};
  executor(ignore, ignore);
}

const settled = (async (): Promise<void> => {})();
const { then } = settled;
// An own `constructor` would turn off V8's shortcuts for every promise.
Object.setPrototypeOf(settled, { constructor: { [Symbol.species]: NoPromise } });

export function soon(task: () => void): void {
  Reflect.apply(then, settled, [task]);
}
