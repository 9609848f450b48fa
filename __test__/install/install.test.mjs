import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { platformName } from '../../dist/host/node.js';
import { npm, readJson, root, run } from '../../scripts/run.mjs';
import { scratchFolder } from '../support/scratch.mjs';

const folder = scratchFolder();
const WITH = 'ok with the addon';
const WITHOUT = 'ok without the addon';
const output = (command, args, options) => run(command, args, { stdio: 'pipe', ...options }).trim();
const tarballsIn = (path) =>
  readdirSync(path)
    .filter((name) => name.endsWith('.tgz'))
    .map((name) => join(path, name));

/** An environment whose PATH has Node and npm, and so no cargo. */
const bare = { ...process.env, PATH: join(folder, 'bin') };
mkdirSync(bare.PATH);
symlinkSync(process.execPath, join(bare.PATH, 'node'));
symlinkSync(output('sh', ['-c', 'command -v npm']), join(bare.PATH, 'npm'));

function install(name, args, env) {
  const cwd = join(folder, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{}');
  cpSync(join(root, '__test__/support/smoke.mjs'), join(cwd, 'smoke.mjs'));
  npm(['install', ...args], { cwd, env, stdio: 'pipe' });
  return cwd;
}

const smoke = (cwd, file = 'smoke.mjs') => output(process.execPath, [file], { cwd });

function expectWorking(cwd) {
  expect(smoke(cwd)).toBe(WITH);
  expect(
    output(process.execPath, ['--print', "`${require('nanoset').nativeMemory().available}`"], {
      cwd,
    }),
  ).toBe('true');
}

describe('a release', () => {
  const release = join(folder, 'release');
  let project;

  beforeAll(() => {
    const binary = `nanoset.${platformName()}.node`;
    cpSync(join(root, binary), join(root, 'artifacts', binary));
    output(process.execPath, ['scripts/pack-release.mjs', release, '--partial']);
    const tarballs = [...tarballsIn(release), ...tarballsIn(join(release, 'platforms'))];
    // Offline, so that it can only be these tarballs that work.
    project = install('prebuilt', ['--ignore-scripts', '--offline', ...tarballs], bare);
  });

  test('installs with no scripts and no cargo', () => {
    expectWorking(project);
    const manifest = readJson(join(project, 'node_modules/nanoset/package.json'));
    expect(Object.keys(manifest.optionalDependencies)).toHaveLength(manifest.napi.targets.length);
    expect([manifest.scripts, manifest.dependencies]).toEqual([undefined, undefined]);
  });

  test('holds no tests, binaries or leftovers in its main tarball', () => {
    const files = output('tar', ['-tzf', ...tarballsIn(release)]).split('\n');
    expect(files).toContain('package/src/lib.rs');
    expect(
      files.filter((file) =>
        /test|target|\.node|\.tgz|\.cache|bench|example/.test(file.replace('benchmarks.md', '')),
      ),
    ).toEqual([]);
  });

  test('is refused while a platform has no binary', () => {
    expect(() =>
      output(process.execPath, ['scripts/pack-release.mjs', join(folder, 'refused')]),
    ).toThrow('is missing');
  });

  test('builds its addon in place where there is no binary', () => {
    const cwd = install(
      'unsupported',
      ['--ignore-scripts', '--offline', '--omit=optional', ...tarballsIn(release)],
      bare,
    );
    const command = ['node_modules/nanoset/scripts/build-addon.js'];
    expect(smoke(cwd)).toBe(WITHOUT);
    const refused = spawnSync(process.execPath, command, { cwd, env: bare, encoding: 'utf8' });
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('Install Rust') });
    output(process.execPath, command, { cwd });
    expectWorking(cwd);
  });

  const bundle = (options) =>
    buildSync({ absWorkingDir: project, entryPoints: ['smoke.mjs'], bundle: true, ...options });

  test.each([
    ['cjs', ['nanoset'], WITH],
    ['esm', ['nanoset'], WITH],
    ['esm', [], WITHOUT],
  ])('is bundled for Node as %s, with %j external', (format, external, expected) => {
    const outfile = `out/bundle.${format === 'esm' ? 'mjs' : 'cjs'}`;
    expect(bundle({ platform: 'node', format, external, outfile }).warnings).toEqual([]);
    expect(smoke(project, outfile)).toBe(expected);
  });

  test('is bundled for the browser, and runs with nothing of Node', () => {
    const { outputFiles, warnings } = bundle({ platform: 'browser', minify: true, write: false });
    const printed = [];
    runInNewContext(outputFiles[0].text, { console: { log: (text) => printed.push(text) } });
    expect([warnings, printed]).toEqual([[], [WITHOUT]]);
  });
});

describe('the sources', () => {
  const clone = join(folder, 'clone');

  beforeAll(() => {
    // From the work tree, so that changes are tested before they are committed.
    const files = output('git', ['ls-files', '--cached', '--others', '--exclude-standard']).split(
      '\n',
    );
    for (const file of files) cpSync(join(root, file), join(clone, file));
    const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
    for (const args of [['init'], ['add', '.'], [...author, 'commit', '--message=test']])
      output('git', args, { cwd: clone });
  });

  test('install from a git URL', () => {
    expectWorking(install('from-git', [`git+${pathToFileURL(clone)}`]));
  });

  test('install from a plain npm pack in a fresh clone', () => {
    npm(['pack'], { cwd: clone, stdio: 'pipe' });
    expectWorking(
      install('from-pack', ['--ignore-scripts', '--offline', ...tarballsIn(clone)], bare),
    );
  });
});
