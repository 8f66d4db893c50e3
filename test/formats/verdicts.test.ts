import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { bytesOf, facts, fixture, messages, noise, open } from '../support/files';
import { NrbfWriter } from '../support/nrbf-writer';
import { AUDIO } from '../support/tags';
import { ROOT } from '../vscode/harness/cache';

const N = 12_000;
const random = noise(4 * N);
const WORDS = 'file cannot open the of index table value is missing error while reading'.split(' ');
const phrases = Array.from({ length: 400 }, (_, i) =>
  Array.from({ length: 1 + (random[i] % 9) }, (_, n) => WORDS[random[9 * i + n] % WORDS.length]).join(' '),
);
const of = (
  kind: { from(source: { length: number }, value: (_: unknown, i: number) => number): { buffer: ArrayBufferLike } },
  value: (i: number) => number,
) => Buffer.from(kind.from({ length: N }, (_, i) => value(i)).buffer);

const ORDINARY: Record<string, Buffer> = {
  'C strings behind a table of their lengths': bytesOf(
    of(Int32Array, (i) => phrases[i % 400].length),
    phrases.join('\0'),
  ),
  'names padded with zeros': bytesOf(
    ...phrases.map((text, i) => bytesOf(text.slice(0, 31).padEnd(32, '\0'), [random[i] % 99, 0, 0, 0])),
  ),
  'names padded with spaces': bytesOf([3, 0, 0, 0], ...phrases.map((text) => text.slice(0, 20).padEnd(33))),
  '16-bit sound': of(Int16Array, (i) => 20_000 * Math.sin(i / 40) * Math.sin(i / 900) + (random[i] % 60)),
  'heights that look like Han': of(Uint16Array, (i) => 22_000 + 2000 * Math.sin(i / 70)),
  'heights that look like Cyrillic': of(Uint16Array, (i) => 1100 + 30 * Math.sin(i / 9)),
  floats: of(Float32Array, (i) => (random.readInt32LE(4 * i) / 2 ** 31) * 9),
  'RGBA pixels': of(
    Uint32Array,
    (i) => 0xff000000 | ((70 + (random[i] % 9)) << 16) | ((100 + i / 640) << 8) | (90 + (i % 32)),
  ),
  'grey pixels': of(Uint8Array, (i) => 100 + 20 * Math.sin(i / 30) + (random[i] % 4)),
  'run-length tiles': of(
    Uint8Array,
    (i) => [[66, 66, 70, 2, 64][random[i] % 5], [0, 1, 2, 59][random[i] % 4], 1 + (random[i] % 119)][i % 3],
  ),
  'small integers': bytesOf(
    'data',
    of(Int32Array, (i) => [0, 0, 1, 1, -1, 3, 4, 6][random[i] % 8]),
  ),
  'relocations that pass for a header and an array': bytesOf(
    'data',
    ...new Array(99).fill(Buffer.from('00010000000500000001000000000000001005000000000000', 'hex')),
  ),
  'one word like a frame header, again and again': bytesOf(...new Array(N).fill([0xff, 0xfe, 0x10, 0x04])),
  'rows that open like layer I frames': bytesOf(
    'head',
    ...Array.from({ length: 99 }, (_, i) => bytesOf([0xff, 0xff, 0x10, 0], [i], new Uint8Array(27))),
  ),
};

describe('verdicts', () => {
  for (const [name, data] of Object.entries(ORDINARY)) {
    it(`makes nothing of ${name}`, () => {
      const file = open(data);
      assert.match(file.content.decoding!.format, /unknown|text/);
      assert.deepEqual(messages(file), []);
    });
  }

  it('names a healthy file of another format without a problem, and still knows it with its start cut off', () => {
    const archive = zipSync(
      Object.fromEntries(phrases.slice(0, 40).map((name, i) => [`${name} ${i}.txt`, noise(40, i)])),
    );
    const program = bytesOf(
      'MZ'.padEnd(60, '\0'),
      [128, 0, 0, 0],
      'This program cannot be run in DOS mode.'.padEnd(64, '\0'),
      'PE\0\0',
    );
    const picture = readFileSync(join(ROOT, 'media/icon.png'));
    for (const [data, title, cutTitle] of [
      [archive, 'ZIP archive', 'Looks like a ZIP archive'],
      [program, 'Windows program', 'Looks like a Windows program'],
      [picture, 'PNG image', 'Looks like an image'],
    ] as const) {
      const [whole, cut] = [open(data), open(data.subarray(4))];
      assert.deepEqual(
        [whole.content.decoding?.title, whole.content.decoding?.guess, messages(whole)],
        [title, undefined, []],
      );
      assert.deepEqual(
        [cut.content.decoding?.title, cut.content.decoding?.guess?.strength, messages(cut)],
        [cutTitle, 'fair', []],
      );
    }
  });

  it('still finds streams and audio among other bytes', () => {
    for (const name of ['nrbf/class-a.bin', 'edges/headers.bin', 'edges/method-call-inline.bin'])
      assert.equal(
        facts(open(bytesOf(noise(500), fixture(name), noise(500)))).streams,
        facts(open(name)).streams,
        name,
      );
    assert.equal(facts(open(bytesOf(noise(500), AUDIO, noise(500)))).audioFrames, 8);
    assert.equal(facts(open(bytesOf(noise(500), fixture('mp3/layer2.mp3'), noise(500)))).layer, 2);
  });

  it('says how strong the evidence for strings is', () => {
    const strength = (data: string | Buffer) => open(data).content.decoding?.guess?.strength;
    assert.deepEqual(
      ['strings/binarywriter-utf8.dat', 'strings/binarywriter-tiny-2.dat', 'nrbf/class-a.bin'].map(strength),
      ['strong', 'fair', undefined],
    );
  });

  it('calls a file with weak evidence unknown, and offers the best form', () => {
    const data = bytesOf(new NrbfWriter().i32(7).text('Lakeside').bytes(), ORDINARY['small integers']);
    const { format, suggestedForm } = open(data).content.decoding!;
    assert.deepEqual([format, suggestedForm], ['unknown', '7bit-bytes-utf8']);
    assert.match(messages(open(data, { format: 'strings' }))[0], /^warning 0: These strings may be chance/);
  });
});
