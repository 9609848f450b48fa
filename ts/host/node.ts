// Finds the addon, and zlib, on Node, Bun and Deno. Requires nothing at import, so that a bundle can start.

import { version } from '../../package.json';

export function loadAddon(): unknown {
  const causes: string[] = [];
  // This file is built to dist/host. An ES module bundle has no __dirname.
  const root = typeof __dirname === 'string' ? __dirname.replace(/[\\/]dist[\\/]host$/, '') : '.';
  const platform = platformName();

  // A build made in place comes first: its reason may be that the prebuilt one does not work.
  for (const id of [`${root}/nanoset.${platform}.node`, `nanoset-${platform}`]) {
    try {
      const addon = require(id) as { version?: string };
      if (addon.version === version) return addon;
      causes.push(`${id} is version ${addon.version}, not ${version}`);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code !== 'MODULE_NOT_FOUND')
        causes.push(`${id} failed to load: ${message.split('\n')[0]}`);
    }
  }

  process.emitWarning(
    `nanoset keeps large sets on the JS heap, because its addon is not available: ` +
      `${causes.join('; ') || `none is installed for ${platform}`}. ` +
      `To build it, run: node "${root}/scripts/build-addon.js"`,
    { code: 'NANOSET_NO_ADDON' },
  );
  return undefined;
}

/** From Node 20.15. An ES module bundle may have no `require`. */
export function fastCrc32(): unknown {
  try {
    return (require('node:zlib') as { crc32?: unknown }).crc32;
  } catch {
    return undefined;
  }
}

/** As napi-rs names it. */
export function platformName(): string {
  const base = `${process.platform}-${process.arch}`;
  if (process.platform === 'linux') return `${base}-${isMusl() ? 'musl' : 'gnu'}`;
  return process.platform === 'win32' ? `${base}-msvc` : base;
}

/** Asks which C library this process has mapped: a system can have both installed. */
function isMusl(): boolean {
  try {
    const fs = require('node:fs') as typeof import('node:fs');
    return fs.readFileSync('/proc/self/maps', 'latin1').includes('/ld-musl-');
  } catch {
    return false;
  }
}
