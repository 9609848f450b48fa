// Running other programs from the project's scripts and tests.

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

/** Throws if the program fails. Its output goes to stderr, which leaves stdout to the caller. */
export function run(command, args, options = {}) {
  const result = spawnSync(command, args, {
    cwd: root,
    encoding: 'utf8',
    stdio: ['ignore', 2, 2],
    ...options,
  });
  if (result.status !== 0) {
    const cause = result.error?.message ?? result.signal ?? `exit code ${result.status}`;
    const printed = `${result.stdout ?? ''}${result.stderr ?? ''}`;
    throw new Error(`${[command, ...args].join(' ')} failed: ${cause}\n${printed}`);
  }
  return result.stdout;
}

export function npm(args, options = {}) {
  // An outer npm passes its flags down in the environment: `pack --dry-run` must not stop an install.
  const outerFlags = /^npm_config_(dry_run|global|prefix|local_prefix|json|omit|workspaces?)$/i;
  const env = Object.fromEntries(
    Object.entries(options.env ?? process.env).filter(([name]) => !outerFlags.test(name)),
  );
  if (process.platform !== 'win32') return run('npm', args, { ...options, env });
  // npm is a batch file there, which only a shell can start.
  return run(
    'npm',
    args.map((arg) => `"${arg}"`),
    { ...options, env, shell: true },
  );
}

/** The arguments with which `node` runs a dev dependency's command. */
export function tool(name, command = name) {
  const folder = join(root, 'node_modules', name);
  const { bin } = readJson(join(folder, 'package.json'));
  return join(folder, typeof bin === 'string' ? bin : bin[command]);
}
