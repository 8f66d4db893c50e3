import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { bytesOf, facts, fixture, nodes, noise, open, plain } from '../support/files';

const SONG = fixture('mp3/song.mp3');
const STREAM = fixture('nrbf/class-a.bin');
/** MPEG 1 layer III at 128 kbit/s and 44,100 Hz: 417 bytes, here of silence. */
const FRAME = bytesOf([0xff, 0xfb, 0x90, 0x00], Buffer.alloc(413));
const SIX_FRAMES = Buffer.concat(Array(6).fill(FRAME));
const PROSE = Buffer.from('It was a bright cold day in the middle of the week.\n'.repeat(1000));

const verdict = (bytes: Uint8Array, name?: string) => {
  const { wrappers, formatId } = open(bytes, { name }).content;
  return [...wrappers, formatId].join(' ');
};

describe('detection by evidence', () => {
  it('takes a few frames among junk for audio only where the name says so', () => {
    const bytes = bytesOf(noise(3000), SIX_FRAMES, noise(3000, 2));
    assert.deepEqual([verdict(bytes, 'a.bin'), verdict(bytes, 'A.MP3')], ['unknown', 'mp3']);
    assert.equal(facts(open(bytes, { name: 'a.mp3' })).audioFrames, 6);
    assert.equal(verdict(gzipSync(bytes), 'a.mp3.gz'), 'gzip mp3');
    assert.equal(verdict(zipSync({ 'inner.mp3': bytes }), 'a.zip'), 'zip mp3');
  });

  it('does not go by the name alone', () => {
    assert.deepEqual(
      [verdict(PROSE, 'a.mp3'), verdict(noise(200_000), 'a.mp3'), verdict(STREAM, 'a.mp3')],
      ['text', 'unknown', 'nrbf'],
    );
  });

  it('lets a format outrank the text around it', () => {
    assert.equal(verdict(bytesOf(PROSE, STREAM, PROSE)), 'embedded nrbf');
    assert.equal(verdict(bytesOf(PROSE, SIX_FRAMES, PROSE), 'a.mp3'), 'mp3');
  });
});

describe('a wrapper', () => {
  it('finds any format among its values', () => {
    assert.equal(verdict(zipSync({ 'notes.txt': PROSE, 'song.bin': SONG })), 'zip mp3');
    assert.equal(
      verdict(Buffer.from(JSON.stringify({ id: 'x'.repeat(4e4), audio: SONG.toString('base64') }))),
      'base64-in-text mp3',
    );
    assert.equal(
      verdict(bytesOf([0xff, 0xfe], Buffer.from(SONG.toString('latin1'), 'utf16le')))
        .split(' ')
        .at(-1),
      'mp3',
    );
  });

  it('opens its streams, and names the format of its other entries', () => {
    const file = open(zipSync({ 'song.mp3': SONG, 'save.bin': STREAM }));
    assert.equal(plain(file), plain(open(STREAM)));
    assert.equal(nodes(file, 0).find(({ name }) => name === 'song.mp3')?.type, 'MP3, deflate');
  });

  it('does not join several songs into one', () => {
    const { content } = open(zipSync({ 'a.mp3': SONG, 'b.mp3': SONG }));
    assert.match(content.decoding!.summary().join(), /2 entries in MP3\. Open one as a file/);
  });

  it('does not take a sound for a document that only has one in it', () => {
    const json = JSON.stringify({ text: 'many words '.repeat(20_000), beep: SONG.toString('base64') });
    assert.equal(verdict(Buffer.from(json)), 'text');
    const { content } = open(zipSync({ 'slides.bin': noise(100_000), 'beep.mp3': SONG }));
    assert.match(content.decoding!.summary().join(), /ZIP archive, with 1 entry in MP3/);
    assert.equal(
      verdict(
        zipSync({
          'notes.txt': PROSE,
          'inner.zip': zipSync({ 'a.mp3': SONG, 'gap.bin': noise(100_000), 'b.mp3': SONG }),
        }),
      ),
      'unknown',
    );
  });

  it('does not let a compressed sound hide a stream', () => {
    assert.equal(verdict(bytesOf('SAVE\x01\0\0\0', STREAM, gzipSync(SONG))), 'embedded nrbf');
    assert.equal(verdict(bytesOf('SAVE\x01\0\0\0', gzipSync(SONG), STREAM)), 'embedded nrbf');
  });

  it('leaves an MP3 behind a byte-order mark as it is', () => {
    assert.equal(facts(open(bytesOf([0xef, 0xbb, 0xbf], SONG))).audioFrames, facts(open(SONG)).audioFrames);
  });
});
