// Other JS runtimes, from the npm registry into .cache, for the tests and the benchmark.

import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { npm, root } from './run.mjs';

const { platform, arch } = process;
const exe = platform === 'win32' ? '.exe' : '';

/** Returns the path of `file` in a package, which it installs first if need be. */
function fetchFile(name, version, file) {
  const folder = join(root, '.cache', `${name.replace(/\W/g, '-')}-${version}`);
  if (!existsSync(folder)) {
    mkdirSync(join(root, '.cache'), { recursive: true });
    const partial = mkdtempSync(`${folder}-`);
    try {
      npm([
        'install',
        '--prefix',
        partial,
        '--ignore-scripts',
        '--no-bin-links',
        `${name}@${version}`,
      ]);
      if (!existsSync(folder)) renameSync(partial, folder);
    } finally {
      rmSync(partial, { recursive: true, force: true });
    }
  }
  return join(folder, 'node_modules', name, file);
}

/** `NODE_24` and the like name a binary to use, where the registry has none that runs. */
export function node(major) {
  if (process.env[`NODE_${major}`]) return process.env[`NODE_${major}`];
  if (Number.parseInt(process.versions.node) === major) return process.execPath;
  const target = `${platform === 'win32' ? 'win' : platform}-${arch}`;
  return fetchFile(
    target === 'darwin-arm64' ? `node-bin-${target}` : `node-${target}`,
    major,
    `bin/node${exe}`,
  );
}

export function bun(version) {
  const target = `${platform === 'win32' ? 'windows' : platform}-${arch === 'arm64' ? 'aarch64' : arch}`;
  return fetchFile(`@oven/bun-${target}`, version, `bin/bun${exe}`);
}

export function deno(version) {
  return fetchFile(
    `@deno/${platform}-${arch}${platform === 'linux' ? '-glibc' : ''}`,
    version,
    `deno${exe}`,
  );
}

/** The script that `node` runs as that version of npm. */
export function npmScript(major) {
  return fetchFile('npm', major, 'bin/npm-cli.js');
}
