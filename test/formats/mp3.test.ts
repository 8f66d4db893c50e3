import assert from 'node:assert/strict';
import { Bytes } from '../../src/bytes/bytes';
import { clipFrom } from '../../src/formats/mp3/audio';
import { headerOf } from '../../src/formats/mp3/header';
import type { Mp3File } from '../../src/formats/mp3/mp3-file';
import { hasSoundSideInfo } from '../../src/formats/mp3/side-info';
import {
  bytesOf,
  facts,
  fixture,
  lines,
  messages,
  nodeNamed,
  nodes,
  noise,
  open,
  sizeOf,
  table,
} from '../support/files';
import { assertTiles } from '../support/invariants';
import { AUDIO, frame3, frame4, handMadeTags, id3v1, id3v2, latin1, TITLE, withFooter } from '../support/tags';

const FRAME = 144;

describe('MP3', () => {
  for (const { file: name, ...expected } of lines('mp3/expected.jsonl').map((line) => JSON.parse(line))) {
    it(`agrees with ffprobe on ${name}`, () => {
      const file = open(`mp3/${name}`);
      assert.deepEqual(Object.fromEntries(Object.keys(expected).map((key) => [key, facts(file)[key]])), expected);
      assert.deepEqual(messages(file), []);
    });
  }

  it('agrees with ffprobe on every bit rate, and finds the frames by the length that ISO 11172-3 gives', () => {
    for (const [header, sampleRate, bitRate] of table('mp3/bit-rates.tsv')) {
      const wanted = 4 - ((parseInt(header[3], 16) >> 1) & 3);
      const slots = wanted === 1 ? 12 : wanted === 3 && +sampleRate < 32_000 ? 72 : 144;
      const frame = Buffer.alloc(Math.floor((slots * +bitRate) / +sampleRate) * (wanted === 1 ? 4 : 1));
      frame.write(header, 'hex');
      const file = open(bytesOf(...Array(12).fill(frame)), { format: 'mp3' });
      const { layer, audioFrames, sampleRate: found } = facts(file);
      assert.deepEqual([layer, audioFrames, found, messages(file)], [wanted, 12, +sampleRate, []], header);
      assert.match(nodeNamed(file, 'Frame 2').shown!, new RegExp(`\\b${+bitRate / 1000} kbit/s`), header);
    }
  });

  it('opens a header into its bit fields', () => {
    const { bitFields } = open(AUDIO).nodesAt(0, 0)[1];
    assert.deepEqual(
      bitFields!()
        .slice(1, 6)
        .map((field) => `${field.bits} ${field.meaning}`),
      ['00 MPEG 2.5', '01 layer III', '1 no CRC', '0010 16 kbit/s', '10 8,000 Hz'],
    );
  });

  it('measures free format, and pads layer I by four bytes', () => {
    assert.match(nodeNamed(open('mp3/free-format.mp3'), 'Frame 2').shown!, /400 kbit\/s/);
    const layer1 = (padded: number) => bytesOf([0xff, 0xff, 0x10 | (padded << 1), 0], new Uint8Array(28 + 4 * padded));
    const file = open(bytesOf(layer1(0), layer1(1), layer1(0), layer1(1)));
    assert.deepEqual([facts(file).layer, facts(file).audioFrames, messages(file)], [1, 4, []]);
  });

  it("verifies LAME's CRC, and reports a wrong one", () => {
    const bytes = fixture('mp3/crc.mp3');
    assert.match(open(bytes).nodesAt(0, 196)[1].shown!, /correct/);
    bytes[200] ^= 1;
    assert.match(messages(open(bytes))[1], /^warning 196: The frame's CRC/);
  });

  it('reads the Xing and LAME headers, and a VBRI header', () => {
    const song = open('mp3/song.mp3');
    assert.deepEqual([nodeNamed(song, 'Frames').value, nodeNamed(song, 'LAME tag').value], [231, 'LAME3.100']);
    const vbri = bytesOf(AUDIO);
    bytesOf('VBRI', [0, 1, 0, 0, 0, 75, 0, 0, 4, 128, 0, 0, 0, 99], new Uint8Array(8)).copy(vbri, 36);
    assert.equal(facts(open(vbri)).audioFrames, 7);
    assert.match(messages(open(vbri))[0], /^warning 50: The VBRI header counts 99 frames, but there are 7/);
  });

  for (const [name, bytes] of Object.entries(handMadeTags)) {
    it(`reads ${name}`, () => {
      const file = open(bytes);
      assert.deepEqual([facts(file).title, facts(file).audioFrames], [TITLE, 8]);
      assert.deepEqual(
        nodes(file).filter((node) => node.role === 'other'),
        [],
      );
      assertTiles(file);
    });
  }

  it("shows the arithmetic of a tag's size", () => {
    const size = open(bytesOf('ID3', [3, 0, 0, 0, 0, 7, 0x76], new Uint8Array(0x3f6), AUDIO))
      .nodesAt(0, 6)
      .at(-1)!;
    assert.equal(size.working, '00 00 07 76 → 7×128 + 118 = 1,014 = 0x3F6');
    assert.match(size.meaning!, /audio starts at 0x400/);
  });

  it('reads chapters, comments and pictures', () => {
    for (const version of [23, 24])
      assert.equal(nodeNamed(open(`mp3/chapters-v${version}.mp3`), 'CHAP').shown, 'ch0: 0:00.000 to 0:00.200');
    const song = open('mp3/song.mp3');
    assert.equal(nodeNamed(song, 'COMM').value, 'A comment');
    assert.equal(nodeNamed(song, 'APIC').picture?.()?.mime, 'image/png');
    const disguised = open(id3v2(3, 0, frame3('APIC', bytesOf([0], 'image/png\0', [3, 0], '<svg onload="x"/>'))));
    assert.equal(nodeNamed(disguised, 'APIC').picture?.(), undefined);
  });

  it('passes over false syncs and any amount of junk', () => {
    const falseSyncs = bytesOf(
      ...Array.from({ length: 300 }, (_, i) => bytesOf([0xff, 0xfb, 0x90, 0], noise(7 + (i % 5), i))),
    );
    const file = open(bytesOf(falseSyncs, AUDIO, new Uint8Array(700_000), AUDIO));
    assert.deepEqual([facts(file).audioFrames, facts(file).firstAudioFrameOffset], [16, falseSyncs.length]);
    assert.deepEqual(
      file.content.problems().map((problem) => problem.offset),
      [0, falseSyncs.length + AUDIO.length],
    );
  });

  it('lets no cut frame swallow a tag or the next frame', () => {
    const cut = AUDIO.subarray(0, -50);
    for (const [rest, frames] of [
      [id3v1(TITLE), 7],
      [bytesOf(id3v2(4, 0, frame4('TIT2', latin1(TITLE))), AUDIO), 15],
      [bytesOf(AUDIO, id3v1(TITLE)), 15],
    ] as const) {
      const file = open(bytesOf(cut, rest));
      assert.deepEqual([facts(file).title, facts(file).audioFrames], [TITLE, frames]);
      assert.deepEqual(messages(file), [`error ${7 * FRAME}: Cut short: this frame needs 144 bytes, and has 94.`]);
    }
  });

  it('reports a change of sample rate, and counts joined files rightly', () => {
    const changed = open(bytesOf(AUDIO, fixture('mp3/mpeg2-mono.mp3')));
    assert.deepEqual(facts(changed).sampleRates, [8000, 22_050]);
    assert.match(messages(changed)[0], /^warning 1152: The sample rate changes/);
    const joined = open(bytesOf(fixture('mp3/crc.mp3'), fixture('mp3/crc.mp3')));
    assert.deepEqual([facts(joined).audioFrames, messages(joined)], [38, []]);
  });

  it("finds the audio behind a tag whose size passes the file's end", () => {
    const file = open(bytesOf('ID3', [3, 0, 0, 0, 0x7f, 0, 0], frame3('TIT2', latin1(TITLE)), AUDIO));
    assert.deepEqual([facts(file).title, facts(file).audioFrames], [TITLE, 8]);
    assert.match(messages(file)[0], /^error 6: Cut short/);
  });

  it('believes a footer only where its header agrees', () => {
    const tag = withFooter(frame4('TIT2', latin1(TITLE)));
    tag[3] = 9;
    assert.match(messages(open(bytesOf(AUDIO, tag)))[0], /^warning 1152: Junk/);
  });

  it('reads audio in RIFF, and names AAC and M4A for what they are', () => {
    assert.deepEqual(
      [open('mp3/riff.mp3').content.wrappers, facts(open('mp3/riff.mp3')).sampleRate],
      [['riff'], 44_100],
    );
    assert.equal(open('mp3/really-aac.mp3').content.decoding?.title, 'AAC audio (ADTS)');
    assert.equal(open('mp3/really-m4a.mp3').content.decoding?.title, 'M4A (AAC) audio');
    assert.match(
      messages(open(bytesOf(id3v2(3, 0, frame3('TIT2', latin1('a'))), fixture('mp3/really-aac.mp3'))))[0],
      /AAC audio \(ADTS\), not MP3/,
    );
  });

  it('takes neither UTF-16 text nor a word that holds TAG for MP3', () => {
    assert.equal(
      open(Buffer.from(`\ufeff${'hello world '.repeat(8).slice(1)}`, 'utf16le')).content.decoding?.format,
      'text',
    );
    assert.notEqual(open(bytesOf([1, 2, 3], 'STAGE_1', new Uint8Array(122))).content.decoding?.format, 'mp3');
  });

  it('divides its bytes into audio, headers, tags, pictures, padding and junk', () => {
    const picture = frame3('APIC', bytesOf([0], 'image/png\0', [3, 0], noise(500)));
    const { parts } = sizeOf(open(bytesOf(id3v2(3, 0, picture, Buffer.alloc(70)), 'junk', AUDIO)));
    assert.deepEqual(
      parts.map((part) => part.bytes),
      [8 * (FRAME - 13), 8 * 13, 33, 500, 70, 4],
    );
  });

  it("reads a VBRI header's seek table, with entries of one to four bytes", () => {
    const entries = (width: number) => {
      const vbri = bytesOf(AUDIO);
      const table = [1, 2].map((value) => [...Array(Math.max(0, width - 1)).fill(0), value]);
      bytesOf('VBRI', [0, 1, 0, 0, 0, 75, 0, 0, 4, 128, 0, 0, 0, 7, 0, 2, 0, 10, 0, width, 0, 4], ...table).copy(
        vbri,
        36,
      );
      return nodes(open(vbri)).flatMap(({ shown }) => (shown?.includes(' on take ') ? shown : []));
    };
    const both = ['1: the 4 frames from frame 1 on take 10 bytes', '2: the 4 frames from frame 5 on take 20 bytes'];
    assert.deepEqual([0, 1, 4, 5].map(entries), [[], both, both, []]);
  });

  it('adds up the time over a change of sample rate, and says when junk comes', () => {
    const second = fixture('mp3/layer2.mp3');
    const file = open(bytesOf(AUDIO, 'junk', second));
    // Eight frames of 576 samples at 8 kHz, and then frames of 1,152 at 44.1 kHz.
    const seconds = 0.576 + ((facts(open(second)).audioFrames as number) * 1152) / 44_100;
    assert.ok(Math.abs((facts(file).seconds as number) - seconds) < 0.001);
    assert.match(messages(file).join(), /Junk: 4 bytes .*after 0:00\.6 of audio/);
  });

  it('names a tag by its artist and title', () => {
    assert.equal(nodeNamed(open('mp3/song.mp3'), 'ID3v2').shown, 'Oscillator – Sine study');
  });

  it("takes every frame of LAME's for sound, but none whose last granule is impossible", () => {
    const song = fixture('mp3/song.mp3');
    const isSound = (data: Buffer, { offset, length }: { offset: number; length: number }) =>
      hasSoundSideInfo(Bytes.of(data), headerOf(data.readUInt32BE(offset))!, offset, length);
    const frames = nodes(open(song)).filter(({ name }) => /^Frame \d/.test(name));
    assert.deepEqual([frames.length, frames.every((frame) => isSound(song, frame))], [231, true]);
    // ISO 11172-3 2.4.1.7: big_values of the fourth part is bits 209 to 217, and at most 288.
    song[frames[5].offset + 4 + 26] |= 0x7f;
    assert.equal(isSound(song, frames[5]), false);
  });

  it('plays the frames from a byte on, without the junk and tags between them', () => {
    const file = open(bytesOf(id3v2(3, 0, frame3('TIT2', latin1('A'))), AUDIO, 'junk', AUDIO, id3v1('B')));
    const first = facts(file).firstAudioFrameOffset as number;
    const clip = clipFrom(file.content.bytes, file.content.decoding as Mp3File, first + FRAME + 5)!;
    assert.deepEqual([Buffer.from(clip.data), clip.startSeconds], [bytesOf(AUDIO.subarray(FRAME), AUDIO), 576 / 8000]);
  });

  it('does not let a cut frame swallow the tag behind it', () => {
    const file = open(bytesOf(AUDIO.subarray(0, -60), id3v1('Kept')));
    assert.deepEqual([facts(file).title, facts(file).audioFrames], ['Kept', 7]);
  });

  it("reads HLS's time stamp, in 90,000ths of a second", () => {
    const stamp = frame3(
      'PRIV',
      bytesOf('com.apple.streaming.transportStreamTimestamp\0', [0, 0, 0, 0, 0, 2, 0x0f, 0x58]),
    );
    assert.match(nodeNamed(open(bytesOf(id3v2(3, 0, stamp), AUDIO)), 'PRIV').shown!, /0:01\.500/);
  });
});
