import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, run } from '../../scripts/run.mjs';

const samples = [
  'README.md',
  'docs/api.md',
  'docs/memory.md',
  'docs/set-map.md',
  'docs/format.md',
  'docs/differences.md',
].flatMap((file) => {
  const blocks = [...readFileSync(join(root, file), 'utf8').matchAll(/^```js\n([^]*?)^```/gm)];
  if (blocks.length === 0) throw new Error(`${file} has no code samples`);
  return blocks.map(([, code], i) => [`${file}, sample ${i + 1}`, code]);
});

test.each(samples)('%s prints what its comments say', (_, code) => {
  const expected = [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(
    ([, text]) => `${text}\n`,
  );
  const options = { stdio: 'pipe', env: { ...process.env, FORCE_COLOR: '0' } };
  expect(expected).not.toEqual([]);
  expect(run(process.execPath, ['--input-type=module', '--eval', code], options)).toBe(
    expected.join(''),
  );
});
