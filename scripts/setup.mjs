// Installs and builds whatever is missing or out of date, so that each npm script works on its own.
//
// usage: node scripts/setup.mjs [--addon=if-cargo | --addon=never] [--tests] [--benchmark]

import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { npm, root, run } from './run.mjs';

/** A step's own output is shown only if it fails. */
const QUIET = { stdio: ['ignore', 'pipe', 'pipe'], maxBuffer: Infinity };

process.chdir(root);

function modified(path) {
  const stats = statSync(path);
  const children = stats.isDirectory() ? readdirSync(path).map((name) => join(path, name)) : [];
  return Math.max(stats.mtimeMs, ...children.map(modified));
}

function isStale(output, inputs) {
  return !existsSync(output) || modified(output) < Math.max(...inputs.map(modified));
}

function install(folder, what) {
  const [done, lock] = ['node_modules/.package-lock.json', 'package-lock.json'];
  if (!isStale(join(folder, done), [join(folder, lock)])) return;
  console.error(`nanoset: installing ${what}`);
  npm(['ci', '--ignore-scripts', '--include=dev'], { ...QUIET, cwd: join(root, folder) });
}

function buildFront() {
  if (!isStale('dist/index.js', ['ts', 'tsconfig.json', 'package.json', 'scripts/build-front.mjs']))
    return;
  console.error('nanoset: building the TypeScript front');
  run(process.execPath, ['scripts/build-front.mjs'], QUIET);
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
  console.error('nanoset: building the Rust addon, which takes about a minute the first time');
  run(process.execPath, ['scripts/build-addon.js'], QUIET);
}

try {
  // Under `npm install`, the tools are there before npm writes the file that marks a finished install.
  const installing =
    process.env.npm_lifecycle_event === 'prepare' && existsSync('node_modules/rolldown');
  if (!installing) install('.', 'the development tools');
  if (process.argv.includes('--tests')) install('__test__', "the tests' libraries");
  if (process.argv.includes('--benchmark')) install('benchmark', "the benchmark's peers");
  buildFront();
  buildAddon((await import('../dist/host/node.js')).platformName());
} catch (error) {
  console.error(error.message.trim());
  process.exit(1);
}
