// npm run fuzz [-- SECONDS]: coverage-guided fuzzing of every decoder and analysis, with jsfuzz.
import { spawn } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { fixture, fixtureNames } from '../support/files';
import { handMadeTags } from '../support/tags';
import { cached, npmInstall, OUTPUT } from '../vscode/harness/cache';

const MAX_LENGTH = 3000;
const fuzzer = cached('jsfuzz-1.0.15', (folder) => npmInstall(folder, 'jsfuzz@1.0.15'));
const work = join(OUTPUT, 'fuzz');
const corpus = join(work, 'corpus');
mkdirSync(corpus, { recursive: true });

const small = fixture('nrbf/class-a.bin');
const wrapped = [
  gzipSync(small),
  deflateSync(small),
  deflateRawSync(small),
  small.toString('base64'),
  `0x${small.toString('hex')}`,
  `<a name="b">${small.toString('base64')}</a>`,
  `1\t${small.toString('base64')}\n`,
];
const fixtures = ['nrbf', 'edges', 'dotnet', 'mp3', 'mp3-faults', 'strings', 'pasted', 'containers']
  .flatMap((folder) => fixtureNames(folder, /\.(?!jsonl|tsv)\w+$/))
  .map((name) => fixture(name).subarray(0, MAX_LENGTH));
const values = fixture('dotnet/values.bin')
  .toString('latin1')
  .split(/(?=\0.\0\0\0\xff\xff\xff\xff.\0\0\0\0\0\0\0)/)
  .map((stream) => Buffer.from(stream, 'latin1'));
[...wrapped, ...fixtures, ...values, ...Object.values(handMadeTags)].forEach((seed, i) =>
  writeFileSync(join(corpus, `seed-${i}`), seed),
);

// jsfuzz's instrumenter knows no newer syntax.
buildSync({
  entryPoints: [join(__dirname, 'target.ts')],
  bundle: true,
  platform: 'node',
  target: 'es2017',
  logLevel: 'error',
  outfile: join(work, 'target.js'),
});
const main = join(fuzzer, 'node_modules/jsfuzz/build/src/index.js');
const child = spawn(process.execPath, [main, 'target.js', 'corpus', '--versifier=false', '--timeout=60'], {
  cwd: work,
  stdio: 'inherit',
  detached: true,
});
const stop = (status: number) => {
  process.kill(-child.pid!, 'SIGKILL');
  process.exit(status);
};
// It ends by itself only when it has found something, which it leaves in the work folder.
child.on('exit', () => process.exit(1));
process.on('SIGINT', () => stop(130));
setTimeout(() => stop(0), 1000 * Number(process.argv[2] ?? 1200));
