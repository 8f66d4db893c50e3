import { spawnSync } from 'node:child_process';
import { CLI } from '../vscode/harness/cache';
import { FIXTURES } from './files';

/** Words are split at spaces; a path that may hold one goes in an array. */
export function run(args: string | string[], input?: Buffer, env = {}) {
  const words = typeof args === 'string' ? args.split(' ').filter(Boolean) : args;
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...words], {
    cwd: FIXTURES,
    input,
    encoding: 'utf8',
    maxBuffer: Infinity,
    env: { ...process.env, ...env },
  });
  return {
    status,
    stdout,
    stderr,
    json: () =>
      stdout
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line)),
  };
}
