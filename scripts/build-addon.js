#!/usr/bin/env node
// Builds the addon in place, with cargo alone. Ships in the package, for platforms with no binary.
'use strict';

const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { platformName } = require('../dist/host/node.js');

const root = path.join(__dirname, '..');
const platform = platformName();

const env = { ...process.env };
if (process.platform === 'linux') env.CARGO_PROFILE_RELEASE_STRIP ??= 'symbols';
// Rust links musl statically by default, which rules out a shared library.
if (platform.endsWith('-musl'))
  env.RUSTFLAGS = `${env.RUSTFLAGS ?? ''} -C target-feature=-crt-static`;

const cargo = spawnSync(
  'cargo',
  ['build', '--release', '--locked', '--message-format=json-render-diagnostics'],
  {
    cwd: root,
    env,
    encoding: 'utf8',
    maxBuffer: Infinity,
    stdio: ['ignore', 'pipe', 'inherit'],
  },
);
if (cargo.error) {
  console.error(
    `nanoset: cannot run cargo (${cargo.error.code}). ` +
      'Install Rust 1.88 or later from https://rustup.rs, and a C linker, then run this again.',
  );
}
if (cargo.status !== 0) process.exit(1);

const library = cargo.stdout
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line))
  .filter((message) => message.target?.name === 'nanoset')
  .flatMap((message) => message.filenames ?? [])
  .find((file) => /\.(so|dylib|dll)$/.test(file));

// Renamed into place, because overwriting a library crashes any process that has it loaded.
const addon = path.join(root, `nanoset.${platform}.node`);
fs.writeFileSync(`${addon}.new`, fs.readFileSync(library));
fs.renameSync(`${addon}.new`, addon);
console.error(`nanoset: built ${addon}`);
