// npm run fuzz [-- SECONDS [RUN...]]: coverage-guided fuzzing with jsfuzz, for so long in each run of seeds.ts.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { cached, npmInstall, OUTPUT, ROOT } from '../vscode/harness/cache';
import { RUNS } from './seeds';

const [seconds = '200', ...chosen] = process.argv.slice(2);
const fuzzer = cached('jsfuzz-1.0.15', (folder) => npmInstall(folder, 'jsfuzz@1.0.15'));
const work = join(OUTPUT, 'fuzz');

// jsfuzz's instrumenter knows no newer syntax.
buildSync({
  entryPoints: [join(__dirname, 'target.ts')],
  bundle: true,
  platform: 'node',
  target: 'es2017',
  external: ['web-tree-sitter'],
  define: { __dirname: JSON.stringify(join(ROOT, 'test/vscode/harness')) },
  logLevel: 'error',
  outfile: join(work, 'target.js'),
});

/** jsfuzz ends by itself only when it has found something, which it leaves in the run's folder. */
async function findsFault(name: string): Promise<boolean> {
  const [target, seeds] = RUNS[name];
  const cwd = join(work, name);
  mkdirSync(join(cwd, 'corpus'), { recursive: true });
  seeds.forEach((seed, i) => writeFileSync(join(cwd, 'corpus', `seed-${i}`), seed));
  console.log(`== ${name}`);
  const main = join(fuzzer, 'node_modules/jsfuzz/build/src/index.js');
  const child = spawn(process.execPath, [main, '../target.js', 'corpus', '--versifier=false', '--timeout=60'], {
    cwd,
    env: { ...process.env, FUZZ_TARGET: target },
    stdio: 'inherit',
    detached: true,
  });
  const stop = () => process.kill(-child.pid!, 'SIGKILL');
  const interrupt = () => (stop(), process.exit(130));
  const timer = setTimeout(stop, 1000 * Number(seconds));
  process.once('SIGINT', interrupt);
  const [, signal] = await once(child, 'exit');
  clearTimeout(timer);
  process.off('SIGINT', interrupt);
  return signal !== 'SIGKILL';
}

async function main() {
  for (const name of chosen.length > 0 ? chosen : Object.keys(RUNS)) if (await findsFault(name)) process.exitCode = 1;
}

void main();
