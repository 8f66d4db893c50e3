import { deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { fixture, fixtureNames } from '../support/files';
import { handMadeTags } from '../support/tags';
import { TYPED } from '../support/typed';

const MAX_LENGTH = 9000;

const all = (folders: string[], most = MAX_LENGTH) =>
  folders
    .flatMap((folder) => fixtureNames(folder, /\.(?!jsonl?|tsv|cs$)\w+$/))
    .map((name) => fixture(name).subarray(0, most));
const streamsIn = (name: string) =>
  fixture(name)
    .toString('latin1')
    .split(/(?=\0.\0\0\0\xff\xff\xff\xff.\0\0\0\0\0\0\0)/)
    .map((stream) => Buffer.from(stream, 'latin1').subarray(0, MAX_LENGTH));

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

/** By the name of the run: its target in target.ts, and what it starts from. */
export const RUNS: Record<string, [target: string, seeds: (Buffer | string)[]]> = {
  streams: ['files', [...all(['nrbf', 'edges', 'dotnet'], 3000), ...streamsIn('dotnet/values.bin')]],
  others: ['files', [...all(['mp3', 'mp3-faults', 'strings'], 3000), ...Object.values(handMadeTags)]],
  wrappers: ['files', [...wrapped, ...all(['pasted', 'containers'])]],
  known: ['files', [...all(['data']), ...streamsIn('known/net.bin'), ...streamsIn('known/mono.bin')]],
  typed: ['typed', TYPED],
  source: [
    'source',
    ['Layouts', 'Types'].flatMap((name) => [
      fixture(`csharp/${name}.cs`),
      ...fixture(`csharp/${name}.cs`).toString().split('\n\n'),
    ]),
  ],
  rows: ['rows', all(['csharp', 'csharp/rows'], 1200)],
};
