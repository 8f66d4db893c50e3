import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ROOT } from '../vscode/harness/cache';
import { dictionaryFile, INPUTS, mp3File, objectsFile, stringsFile } from './inputs';

export const RUNS = Number(process.env.BENCH_RUNS ?? 3);

interface Cost {
  seconds: number;
  megabytes: number;
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median of whole processes, with output thrown away. GNU time gives the peak resident memory. */
function measure(command: string[]): Cost {
  const report = join(INPUTS, 'time.txt');
  // Node parses extra certificates at start-up, which has nothing to do with the work.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const runs = Array.from({ length: RUNS }, () => {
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
  });
  return { seconds: median(runs.map((run) => run.seconds)), megabytes: median(runs.map((run) => run.megabytes)) };
}

export const bytelens = (...args: string[]) => measure([process.execPath, join(ROOT, 'dist/cli.js'), ...args]);
const cost = ({ seconds, megabytes }: Cost) => `${seconds.toFixed(2)} s, ${Math.round(megabytes)} MB`;
export const fileLabel = (file: string) => `${basename(file)} (${Math.round(statSync(file).size / 1e6)} MB)`;

function compare(work: string, file: string, ours: Cost, peer: string, theirs: Cost): void {
  console.log(
    `| ${work} | ${fileLabel(file)} | ${cost(ours)} | ${peer} | ${cost(theirs)} | ${(theirs.seconds / ours.seconds).toFixed(1)}× |`,
  );
}

export function againstPeers(): void {
  const built = join(INPUTS, 'peer');
  execFileSync('dotnet', ['build', '-c', 'Release', '-o', built, join(__dirname, 'peer')]);
  console.log('| command | input | ByteLens | peer | peer takes | speed-up |\n| --- | --- | --- | --- | --- | --- |');
  for (const file of [objectsFile(6e6), dictionaryFile(6e6)]) {
    const decode = measure(['dotnet', join(built, 'Peer.dll'), file]);
    for (const command of ['info', 'size'])
      compare(command, file, bytelens(command, file), 'NrbfDecoder.Decode', decode);
  }
  const mp3 = mp3File(300);
  const info = bytelens('info', mp3);
  compare(
    'info',
    mp3,
    info,
    'ffprobe -count_packets',
    measure(['ffprobe', '-v', 'error', '-count_packets', '-show_entries', 'stream=nb_read_packets', mp3]),
  );
  compare('info', mp3, info, 'mp3val', measure(['mp3val', mp3]));
  const strings = stringsFile(100);
  compare('strings', strings, bytelens('strings', strings), 'GNU strings', measure(['strings', strings]));
}

export function scaling(): void {
  console.log(
    '| command | large input | a tenth of it | all of it | time | memory |\n| --- | --- | --- | --- | --- | --- |',
  );
  const dictionaries = [dictionaryFile(6e5), dictionaryFile(6e6)];
  const cases: [string[], string[]][] = [
    ...[['info'], ['at', '1000000'], ['size'], ['export'], ['text']].map((command): [string[], string[]] => [
      command,
      dictionaries,
    ]),
    [['dump'], [dictionaryFile(6e4), dictionaryFile(6e5)]],
    [['info'], [mp3File(30), mp3File(300)]],
    [['strings'], [stringsFile(10), stringsFile(100)]],
  ];
  for (const [[command, ...args], files] of cases) {
    const [small, large] = files.map((file) => bytelens(command, file, ...args));
    const growth = (key: keyof Cost) => `${(large[key] / small[key]).toFixed(1)}×`;
    console.log(
      `| ${command} | ${fileLabel(files[1])} | ${cost(small)} | ${cost(large)} | ${growth('seconds')} | ${growth('megabytes')} |`,
    );
  }
}
