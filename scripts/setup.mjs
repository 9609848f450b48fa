// Installs and builds whatever is missing or out of date, so that each npm script works on its own.
//
// usage: node scripts/setup.mjs [--addon=if-cargo | --addon=never] [--benchmark]

import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { npm, root, run, tool } from './run.mjs';

const PUBLIC_TYPES = [
  'index',
  'set/types',
  'set/classes',
  'map/types',
  'map/class',
  'set-map/types',
  'set-map/class',
  'memory',
];

process.chdir(root);

function modified(path) {
  const stats = statSync(path);
  const children = stats.isDirectory() ? readdirSync(path).map((name) => join(path, name)) : [];
  return Math.max(stats.mtimeMs, ...children.map(modified));
}

function isStale(output, inputs) {
  return !existsSync(output) || modified(output) < Math.max(...inputs.map(modified));
}

/** The bundler declares classes with `var`, which V8 reads afresh at every use. */
const constantClasses = {
  name: 'constant-classes',
  renderChunk: (code) => code.replaceAll(/^var (?=[\w$]+ = class\b)/gm, 'const '),
};

async function buildFront() {
  rmSync('dist', { recursive: true, force: true });
  run(process.execPath, [tool('typescript', 'tsc')]);
  for (const name of PUBLIC_TYPES) cpSync(`.cache/types/${name}.d.ts`, `dist/${name}.d.ts`);

  // One file, because V8 folds a module's own constants but not those it imports.
  const { build } = await import('rolldown');
  const output = { format: 'cjs', strict: true };
  await build(
    ['host/node', 'host/none', 'index'].map((name) => ({
      input: `ts/${name}.ts`,
      external: ['#host', /^node:/],
      platform: 'node',
      plugins: [constantClasses],
      output: { ...output, file: `dist/${name}.js` },
    })),
  );
}

function buildAddon(platform) {
  if (process.argv.includes('--addon=never')) return;
  if (!isStale(`nanoset.${platform}.node`, ['src', 'build.rs', 'Cargo.toml', 'Cargo.lock'])) return;
  if (process.argv.includes('--addon=if-cargo') && spawnSync('cargo', ['--version']).error) {
    console.error(
      'nanoset: cargo is not installed, so the addon is not built. See https://rustup.rs',
    );
    return;
  }
  run(process.execPath, ['scripts/build-addon.js']);
}

try {
  // Under `npm install`, the tools are there before npm writes the file that marks a finished install.
  const installing =
    process.env.npm_lifecycle_event === 'prepare' && existsSync('node_modules/rolldown');
  if (!installing && isStale('node_modules/.package-lock.json', ['package-lock.json'])) {
    npm(['ci', '--ignore-scripts', '--include=dev']);
  }
  const peers = ['benchmark/node_modules/.package-lock.json', ['benchmark/package-lock.json']];
  if (process.argv.includes('--benchmark') && isStale(...peers))
    npm(['ci', '--ignore-scripts', '--prefix', 'benchmark']);
  if (isStale('dist/index.js', ['ts', 'tsconfig.json', 'package.json'])) await buildFront();
  buildAddon((await import('../dist/host/node.js')).platformName());
} catch (error) {
  console.error(error.message.trim());
  process.exit(1);
}
