// Packs a release from the binaries in artifacts/: a tarball for each platform, and the main one.
//
// usage: node scripts/pack-release.mjs OUTPUT_FOLDER [--partial]
// Without --partial, a platform that has no binary is an error.

import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { npm, readJson, root } from './run.mjs';

const { values, positionals } = parseArgs({
  options: { partial: { type: 'boolean' } },
  allowPositionals: true,
});
if (positionals.length !== 1) throw new Error('usage: pack-release.mjs OUTPUT_FOLDER [--partial]');
const output = resolve(positionals[0]);

// Provenance needs the manifest to name the repository that it was built from.
const { GITHUB_SERVER_URL: server, GITHUB_REPOSITORY: repo } = process.env;
const origin = repo ? { repository: { type: 'git', url: `git+${server}/${repo}.git` } } : {};

/** Packs a copy, so that the checkout never lists packages that are not published yet. */
function pack(manifest, files, destination) {
  const folder = mkdtempSync(join(tmpdir(), 'nanoset-pack-'));
  try {
    for (const [from, to] of [...files, ['LICENSE', 'LICENSE']])
      cpSync(join(root, from), join(folder, to), { recursive: true });
    writeFileSync(
      join(folder, 'package.json'),
      `${JSON.stringify({ ...manifest, ...origin }, null, 2)}\n`,
    );
    mkdirSync(destination, { recursive: true });
    npm(['pack', '--silent', '--pack-destination', destination], { cwd: folder });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const optionalDependencies = {};
for (const platform of readdirSync(join(root, 'npm'))) {
  const manifest = readJson(join(root, 'npm', platform, 'package.json'));
  optionalDependencies[manifest.name] = manifest.version;
  const binary = join('artifacts', manifest.main);
  if (existsSync(join(root, binary))) {
    pack(
      manifest,
      [
        [binary, manifest.main],
        [join('npm', platform, 'README.md'), 'README.md'],
      ],
      join(output, 'platforms'),
    );
  } else if (!values.partial) {
    throw new Error(`${binary} is missing`);
  }
}

const {
  scripts: _scripts,
  devDependencies: _tools,
  ...manifest
} = readJson(join(root, 'package.json'));
const shipped = ['README.md', ...manifest.files.filter((pattern) => !/[*!]/.test(pattern))];
pack(
  { ...manifest, optionalDependencies },
  shipped.map((path) => [path, path]),
  output,
);
