import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ROOT } from '../vscode/harness/cache';
import { dictionaryFile, INPUTS, mp3File, mp3Folder, objectsFile, ordersFile, rowsFile, stringsFile } from './inputs';

export const RUNS = Number(process.env.BENCH_RUNS ?? 3);

interface Cost {
  seconds: number;
  megabytes: number;
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** One whole process, with output thrown away. GNU time gives the peak resident memory. */
function runOnce(command: string[]): Cost {
  const report = join(INPUTS, 'time.txt');
  // Node parses extra certificates at start-up, which has nothing to do with the work.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const start = performance.now();
  const { status, stderr } = spawnSync('/usr/bin/time', ['-f', '%M', '-o', report, ...command], {
    env,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${stderr}`);
  return {
    seconds: (performance.now() - start) / 1000,
    megabytes: (Number(readFileSync(report, 'utf8')) * 1024) / 1e6,
  };
}

/** The medians of commands that take turns, so that a busy minute falls on all of them. */
export function measure(...commands: string[][]): Cost[] {
  const rounds = Array.from({ length: RUNS }, () => commands.map(runOnce));
  return commands.map((_, i) => ({
    seconds: median(rounds.map((round) => round[i].seconds)),
    megabytes: median(rounds.map((round) => round[i].megabytes)),
  }));
}

export const bytelens = (...args: string[]) => [process.execPath, join(ROOT, 'dist/cli.js'), ...args];
const cost = ({ seconds, megabytes }: Cost) => `${seconds.toFixed(2)} s, ${Math.round(megabytes)} MB`;
export const fileLabel = (path: string) =>
  statSync(path).isDirectory() ? basename(path) : `${basename(path)} (${Math.round(statSync(path).size / 1e6)} MB)`;

const LAYOUT = join(__dirname, 'peer/Rows.cs');

/** A command's words, and its input. */
type Work = [words: string, input: string];
const commandFor = ([words, input]: Work) =>
  bytelens(
    ...words
      .split(' ')
      .flatMap((word) => (word === '--layout' ? [word, LAYOUT] : word))
      .toSpliced(1, 0, input),
  );

function compare(works: Work[], peer: string, peerCommand: string[]): void {
  const [theirs, ...ours] = measure(peerCommand, ...works.map(commandFor));
  works.forEach(([words, input], i) =>
    console.log(
      `| ${words} | ${fileLabel(input)} | ${cost(ours[i])} | ${peer} | ${cost(theirs)} | ${(theirs.seconds / ours[i].seconds).toFixed(1)}× |`,
    ),
  );
}

export function againstPeers(): void {
  const built = join(INPUTS, 'peer');
  execFileSync('dotnet', ['build', '-c', 'Release', '--disable-build-servers', '-o', built, join(__dirname, 'peer')]);
  const dotnet = (...args: string[]) => ['dotnet', join(built, 'Peer.dll'), ...args];
  const on = (input: string, ...commands: string[]) => commands.map((words): Work => [words, input]);
  const [objects, words, orders] = [objectsFile(6e6), dictionaryFile(6e6), ordersFile(1e6)];
  const [rows, mp3, strings] = [rowsFile(33e5), mp3File(300), stringsFile(100)];
  console.log('| command | input | ByteLens | peer | peer takes | speed-up |\n| --- | --- | --- | --- | --- | --- |');
  compare(
    [...on(objects, 'info', 'size', 'export', 'export --plain', 'export --csv', 'text'), ['dump', objectsFile(6e5)]],
    'NrbfDecoder.Decode',
    dotnet('nrbf', objects),
  );
  for (const file of [words, orders])
    compare(on(file, 'info', 'size', 'export'), 'NrbfDecoder.Decode', dotnet('nrbf', file));
  compare(on(rows, 'info --layout'), 'A BinaryReader loop', dotnet('rows', rows));
  compare(on(mp3, 'info'), 'ffprobe -count_packets', [
    'ffprobe',
    '-v',
    'error',
    '-count_packets',
    '-show_entries',
    'stream=nb_read_packets',
    mp3,
  ]);
  compare(on(mp3, 'info'), 'mp3val', ['mp3val', mp3]);
  compare(on(strings, 'strings'), 'GNU strings', ['strings', strings]);
}

export function scaling(): void {
  console.log(
    '| command | large input | a tenth of it | all of it | time | memory |\n| --- | --- | --- | --- | --- | --- |',
  );
  const cases: [commands: string[], make: (size: number) => string, size: number][] = [
    [['info', 'at 1000000', 'size', 'export', 'export --csv', 'text', 'classes'], dictionaryFile, 6e6],
    [['export --plain', 'size --formats'], ordersFile, 1e6],
    [['dump'], objectsFile, 6e5],
    [['info --layout', 'size --layout', 'export --csv --layout', 'classes'], rowsFile, 33e5],
    [['info'], mp3File, 300],
    [['scan'], mp3Folder, 2000],
    [['strings'], stringsFile, 100],
  ];
  const report = (words: string, input: string, [small, large]: Cost[]) => {
    const growth = (key: keyof Cost) => `${(large[key] / small[key]).toFixed(1)}×`;
    console.log(
      `| ${words} | ${input} | ${cost(small)} | ${cost(large)} | ${growth('seconds')} | ${growth('megabytes')} |`,
    );
  };
  for (const [commands, make, size] of cases)
    for (const words of commands)
      report(
        words,
        fileLabel(make(size)),
        measure(commandFor([words, make(size / 10)]), commandFor([words, make(size)])),
      );
  const sizeof = (count: number) => bytelens('sizeof', 'Dictionary<int, string>', '--count', String(count));
  report('sizeof', 'a billion items', measure(sizeof(1e8), sizeof(1e9)));
}
