import assert from 'node:assert/strict';
import { likelyEncoding, tagCodePageNamed } from '../../src/decode/code-pages';
import { bytesOf, exported, facts, messages, open, plain, table } from '../support/files';
import { AUDIO, frame3, id3v2, latin1 } from '../support/tags';

const be32 = (value: number) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
const chapter = (id: string, start: number, end: number, ...inner: Buffer[]) =>
  frame3('CHAP', bytesOf(id, [0], be32(start), be32(end), Buffer.alloc(8, 255), ...inner));
const contents = (count: number, ...ids: string[]) =>
  frame3('CTOC', bytesOf('toc', [0, 3, count], ...ids.map((id) => `${id}\0`)));
const song = (...frames: Buffer[]) => open(bytesOf(id3v2(3, 0, ...frames), AUDIO));

describe('tag text that is marked as ISO-8859-1', () => {
  // The bytes are what Python's codecs make of each title.
  const titles = table('mp3/code-pages.tsv');

  it('is guessed to be in the code page that it was written in', () => {
    const guessed = titles.map(([, text, hex]) => `${text}: ${likelyEncoding([Buffer.from(hex, 'hex')])}`);
    assert.deepEqual(
      guessed,
      titles.map(([encoding, text]) => `${text}: ${encoding}`),
    );
  });

  it('is read in the code page that the user chose, with no warning', () => {
    for (const [encoding, text, hex] of titles) {
      const bytes = bytesOf(id3v2(3, 0, frame3('TIT2', bytesOf([0], Buffer.from(hex, 'hex')))), AUDIO);
      const file = open(bytes, { codePage: tagCodePageNamed(encoding) });
      assert.deepEqual([facts(file).title, messages(file)], [text, []]);
    }
    assert.equal(
      facts(open('faults/cp1251-v1.mp3', { codePage: tagCodePageNamed('cp1251') })).title,
      'Осенний дождь идёт',
    );
  });

  it('gives the likely reading as a guess', () => {
    assert.match(
      messages(open('faults/gbk-v2.mp3')).join(),
      /^warning 0: .*At a guess it is GBK, and reads "夜晚的海风"/,
    );
  });
});

describe('chapters and timed lyrics', () => {
  it('are tables, and the frames stay what CSV takes unasked', () => {
    const lyrics = frame3('SYLT', bytesOf([0], 'eng', [2, 1, 0], 'One\0', be32(250), 'Two\0', be32(1500)));
    const file = song(
      contents(2, 'a', 'b'),
      chapter('b', 500, 900),
      chapter('a', 0, 500, frame3('TIT2', latin1('Intro'))),
      lyrics,
    );
    assert.deepEqual(messages(file), []);
    assert.equal(
      exported(file, { form: 'csv', path: 'chapters' }),
      'id,start,end,title,url\r\na,0,0.5,Intro,\r\nb,0.5,0.9,,',
    );
    assert.equal(plain(file, 'lyrics[1]'), '{"seconds":1.5,"text":"Two","language":"eng"}');
    assert.match(exported(file, { form: 'csv' }), /^seconds,kbps/);
  });

  it('have a warning for each way in which their table is broken', () => {
    const cases: [Buffer[], RegExp][] = [
      [[contents(1, 'x'), chapter('a', 0, 1)], /lists chapters that the tag lacks: "x"/],
      [[contents(0)], /has no entries/],
      [[contents(2, 'a'), chapter('a', 0, 1)], /counts 2 entries, and names 1/],
      [[chapter('a', 0, 1), chapter('a', 1, 2)], /is that of an earlier chapter/],
      [[chapter('a', 5, 1)], /ends before it starts/],
    ];
    for (const [frames, warning] of cases) assert.match(messages(song(...frames)).join(), warning);
  });
});
