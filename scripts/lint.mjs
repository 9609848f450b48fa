// npm run lint: every formatter's check, every linter, and the package's own checks.

import { run, tool } from './run.mjs';

const runTool = (path, ...args) => run(process.execPath, [path, ...args]);

runTool(tool('prettier'), '--check', '.');
runTool(tool('oxlint'), '--deny-warnings');
runTool(tool('typescript', 'tsc'), '--noEmit');
run('cargo', ['fmt', '--check']);
run('cargo', ['clippy', '--locked', '--all-targets', '--all-features', '--', '-D', 'warnings']);
runTool(tool('publint'), '--strict');
runTool(tool('@arethetypeswrong/cli', 'attw'), '--pack');
