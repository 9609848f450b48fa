// npm run test:runtimes: the behaviour tests on each Node, and a smoke test on Bun and Deno.

import { run, tool } from './run.mjs';
import { bun, deno, node } from './runtimes.mjs';

const output = (binary, args) => run(binary, args, { stdio: 'pipe' }).trim();

for (const major of [20, 22, 24, 26]) {
  console.log(`Node ${output(node(major), ['--version'])}`);
  run(node(major), [
    tool('vitest'),
    'run',
    '--project',
    'addon',
    '--project',
    'no-addon',
    '--reporter',
    'dot',
    'behaviour',
  ]);
}

for (const [name, binary, args] of [
  ['Bun', bun(), []],
  ['Deno', deno(), ['run', '--no-lock', '--allow-read', '--allow-ffi']],
]) {
  const result = output(binary, [...args, '__test__/support/smoke.mjs']);
  console.log(`${name} ${output(binary, ['--version']).match(/[\d.]+/)}: ${result}`);
  if (result !== 'ok with the addon') process.exitCode = 1;
}
