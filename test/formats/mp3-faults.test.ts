import assert from 'node:assert/strict';
import { deflateSync } from 'node:zlib';
import { Bytes } from '../../src/bytes/bytes';
import { parseSampleRate } from '../../src/bytes/sample-rate';
import { memorySource } from '../../src/bytes/source';
import { finish } from '../../src/bytes/task';
import type { BinaryDocument } from '../../src/document/document';
import { openDocument } from '../../src/document/open-document';
import { genreNames } from '../../src/formats/mp3/id3-names';
import { itHoldsCases } from '../support/cases';
import {
  bytesOf,
  facts,
  fixture,
  fixtureNames,
  innermost,
  messages,
  nodeNamed,
  nodes,
  noise,
  open,
} from '../support/files';
import { ape, AUDIO, frame3, frame4, id3v1, id3v2, latin1 } from '../support/tags';

const summary = (file: BinaryDocument) => Object.fromEntries(file.content.decoding!.summary());

describe('MP3 faults', () => {
  itHoldsCases('mp3-faults');

  for (const [name, message] of Object.entries({
    'vbr-without-xing.mp3': /bit rate varies, but there is no Xing or VBRI header. Players misjudge the length/,
    'xing-bytes.mp3': /header gives the audio [\d,]+ bytes, but it has/,
    'last-frame-lost.mp3': /The end may be missing/,
    'music-crc.mp3': /CRC of the audio/,
    'lame-tag-crc.mp3': /The LAME tag's CRC is/,
    'layer2-crc.mp2': /The frame's CRC/,
    'id3-crc.mp3': /The tag's CRC/,
    'mono-and-stereo.mp3': /changes from (mono to stereo|stereo to mono)/,
    'layer-change.mp3': /The layer changes/,
    'cut-reservoir.mp3': /bit reservoir/,
    'ape-count.mp3': /The tag counts \d+ items/,
    'bad-utf8.mp3': /marked as UTF-8 and is not/,
    'pcm-wave-header.mp3': /WAVE header does not say/,
    'picture-after-tag.mp3': /start as a JPEG image/,
  }))
    it(`says what is wrong with ${name}`, () => assert.match(messages(open(`mp3-faults/${name}`)).join('\n'), message));

  it("agrees with twolame's CRC for each table of layer II", () => {
    for (const name of fixtureNames('mp3', /\.mp2$/)) {
      const checks = nodes(open(name)).filter((node) => node.name === 'CRC');
      assert.ok(checks.length > 2 && checks.every((node) => node.shown!.endsWith('correct')), name);
    }
  });

  it('keeps single frames between junk, and takes no bare header for one', () => {
    const frames = Array.from({ length: 8 }, (_, i) => AUDIO.subarray(144 * i, 144 * (i + 1)));
    assert.equal(facts(open(bytesOf(AUDIO, ...frames.map((frame) => bytesOf('junk', frame)), 'junk'))).audioFrames, 16);
    const stereo = bytesOf(AUDIO.subarray(0, 3), [0], new Uint8Array(140));
    for (const stray of [stereo, bytesOf(stereo, [0, 0]), bytesOf(stereo, id3v2(3, 0))]) {
      const { channels, audioFrames } = facts(open(bytesOf(id3v2(3, 0), stray, AUDIO)));
      assert.deepEqual([channels, audioFrames], [1, 8]);
    }
  });

  it('finds an APE tag with no header among junk, and audio past a short data chunk', () => {
    assert.equal(facts(open(bytesOf(AUDIO, ape('Tone').subarray(32), [0, 0, 0]))).title, 'Tone');
    const wave = fixture('mp3/riff.mp3');
    wave.writeUInt32LE(1000, wave.indexOf('data') + 4);
    assert.equal(facts(open(wave)).audioFrames, facts(open('mp3/riff.mp3')).audioFrames);
    assert.match(messages(open(wave))[0], /declares 1,000 bytes, but the audio goes on/);
  });

  it('does not blame MP3Gain for the CRC of the audio', () => {
    const undo = id3v2(3, 0, frame3('TXXX', latin1('MP3GAIN_UNDO\0+003,+003,N')));
    assert.deepEqual(messages(open(bytesOf(undo, fixture('mp3-faults/music-crc.mp3')))), []);
  });

  it("accepts a tag's CRC where zlib's agrees", () => {
    const frames = frame3('TIT2', latin1('a'));
    const crc = [0x19, 0xe0, 0x4c, 0xbe];
    const tag = (last: number) =>
      id3v2(3, 0x40, bytesOf([0, 0, 0, 10, 0x80, 0, 0, 0, 0, 0], crc.with(3, last)), frames);
    assert.deepEqual(
      [crc[3], 0].map((last) => messages(open(tag(last))).length),
      [0, 1],
    );
  });

  it('leaves the CRC of a large file until it is asked for', () => {
    const file = open('mp3-faults/music-crc.mp3', { verifiedBytes: 100 });
    assert.deepEqual(messages(file), []);
    assert.match(summary(file)['Music CRC'], /^not checked/);
    finish(file.content.decoding!.verify!(Infinity));
    assert.deepEqual([summary(file)['Music CRC'], messages(file).length], ['wrong', 1]);
  });

  it("continues ID3v1's title from TAG+, and drops a Lyrics3 title that it has outlived", () => {
    const start = 'A title that is longer than th';
    assert.equal(facts(open(bytesOf(AUDIO, 'TAG+irty'.padEnd(227, '\0'), id3v1(start)))).title, `${start}irty`);
    assert.equal(facts(open(bytesOf(AUDIO, 'LYRICSBEGINETT00003Old000022LYRICS200', id3v1('New')))).title, 'New');
  });

  it('gives a picture as it was before it was unsynchronised or compressed', () => {
    const picture = bytesOf([0xff, 0xd8, 0xff, 0xe0, 0xff, 0], noise(900));
    const body = bytesOf([0], 'image/jpeg\0', [3, 0], picture);
    const stuffed = (data: Buffer) => bytesOf([...data].flatMap((byte) => (byte === 255 ? [255, 0] : [byte])));
    for (const tag of [
      id3v2(3, 0x80, stuffed(frame3('APIC', body))),
      id3v2(4, 0, frame4('APIC', stuffed(body), 2)),
      id3v2(3, 0, frame3('APIC', bytesOf([0, 0, body.length >> 8, body.length & 255], deflateSync(body)), 0x80)),
    ]) {
      const file = open(tag);
      const tree = file.tree('records');
      const frame = tree.rows(tree.rows('')[0].key).find((row) => row.name.startsWith('APIC'))!;
      for (const { content } of [frame, tree.rows(frame.key).at(-1)!]) {
        assert.deepEqual(Buffer.from(new Bytes(finish(file.sourceOf(content!))).slice(0, Infinity)), picture);
        assert.deepEqual(innermost(finish(openDocument(memorySource(tag), { slices: [content!] }))), picture);
      }
    }
  });
});

describe('MP3 details', () => {
  it('opens the side information as fq does', () => {
    const fields = (name: string, frame: string, owner: string) => {
      const side = nodeNamed(open(name), frame).children!().at(1).bitFields!();
      return side.filter((field) => field.name.endsWith(owner)).map((field) => field.value);
    };
    assert.deepEqual(
      fields('mp3/song.mp3', 'Frame 1', '[1][0]'),
      [675, 67, 177, 15, 1, 2, 0, 28, 13, 2, 0, 0, 0, 0, 0],
    );
    assert.deepEqual(
      fields('mp3/mpeg2-mono.mp3', 'Frame 3', ''),
      [9, 0, 678, 20, 133, 0, 1, 3, 0, 31, 0, 0, 0, 0, 0, 0],
    );
    assert.equal(nodeNamed(open('mp3/song.mp3'), 'Seek table').children!().at(50).value, 129);
  });

  it('counts the samples that mpg123 decodes', () => {
    const names = ['song', 'crc', 'mpeg2-mono', 'chapters-v24'];
    assert.deepEqual(
      names.map((name) => facts(open(`mp3/${name}.mp3`)).samples),
      [264_600, 9600, 10_368, 17_640],
    );
  });

  it('names the encoder and the kind of bit rate', () => {
    const [song, bare] = [summary(open('mp3/song.mp3')), summary(open(AUDIO))];
    assert.deepEqual(
      [song.Encoder, song.Gapless, song['Music CRC']],
      ['LAME3.100', '0:06.000, 264,600 samples', 'correct'],
    );
    assert.match(song['Bit rate'], /VBR$/);
    assert.deepEqual([bare['Bit rate'], bare.Gapless], ['16 kbit/s CBR', undefined]);
  });

  it("takes the gapless length from iTunes' comment", () => {
    const comment = latin1('engiTunSMPB\0 00000000 00000210 000003F0 0000000000000C00 00000000');
    assert.equal(facts(open(bytesOf(id3v2(3, 0, frame3('COMM', comment)), AUDIO))).samples, 0xc00);
  });

  it('opens PRIV, UFID, GEOB and RVA2', () => {
    const shown = (id: string, ...body: (string | number[])[]) =>
      nodeNamed(open(id3v2(4, 0, frame4(id, bytesOf(...body)))), id).shown;
    assert.deepEqual(
      [
        shown('PRIV', 'WM/MediaClassPrimaryID\0', [...Buffer.from('bc7d60d123e3e24b86a148a42a28441e', 'hex')]),
        shown('PRIV', 'AverageLevel\0', [0x10, 0x27, 0, 0]),
        shown('UFID', 'http://musicbrainz.org\0abc-123'),
        shown('GEOB', [0], 'text/plain\0a.txt\0Notes\0hello'),
        shown('RVA2', 'track\0', [1, 0xf9, 0, 16, 0x40, 0]),
      ],
      [
        'WM/MediaClassPrimaryID: D1607DBC-E323-4BE2-86A1-48A42A28441E',
        'AverageLevel: 10000',
        'http://musicbrainz.org: abc-123',
        '"a.txt: Notes", text/plain, 5 bytes',
        'track: master -3.5 dB, peak 0.500',
      ],
    );
  });

  it('names genres as ID3v2.3 4.2.1 writes them', () => {
    assert.deepEqual(['17', '(4)Eurodisco', '(51)(39)', '(17)Rock', '((I think)', '(RX)', 'Ska'].map(genreNames), [
      ['Rock'],
      ['Disco', 'Eurodisco'],
      ['Techno-Industrial', 'Noise'],
      ['Rock'],
      ['(I think)'],
      ['Remix'],
      ['Ska'],
    ]);
  });

  it('reads a sample rate as people type it', () => {
    assert.deepEqual(['44100', '44,100 Hz', '44.1k', '22,05 kHz', '48K', 'high'].map(parseSampleRate), [
      44_100,
      44_100,
      44_100,
      22_050,
      48_000,
      undefined,
    ]);
  });
});
