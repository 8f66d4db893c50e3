import assert from 'node:assert/strict';
import { Bytes } from '../../src/bytes/bytes';
import { FORMS } from '../../src/decode/string-forms';
import type { BinaryDocument } from '../../src/document/document';
import { stringsAt } from '../../src/formats/strings/at-offset';
import type { StringsFile } from '../../src/formats/strings/strings-file';
import { bytesOf, fixture, lines, messages, nodes, noise, open, sizeOf } from '../support/files';
import { NrbfWriter } from '../support/nrbf-writer';

const found = (file: BinaryDocument) =>
  nodes(file)
    .filter((node) => node.name.startsWith('String '))
    .map((node) => ({ offset: node.offset, text: node.readMore?.(1e7).text ?? node.value }));
const texts = (file: BinaryDocument) => found(file).map(({ text }) => text);
const formOf = (file: BinaryDocument) =>
  (file.content.decoding as StringsFile).forms.map((form) => form.name).join(' + ');
const written = (...values: (string | number)[]) =>
  values
    .reduce(
      (writer: NrbfWriter, value) => (typeof value === 'string' ? writer.text(value) : writer.i32(value)),
      new NrbfWriter(),
    )
    .bytes();

const WRITTEN_AS = {
  'binarywriter-utf16le': '7bit-bytes-utf16le',
  'binarywriter-utf8': '7bit-bytes-utf8',
  bstr: 'u32le-bytes-utf16le-nul',
  'clr-string': 'u32le-chars-utf16le-nul',
  'u16be-chars-utf16be': 'u16be-chars-utf16be',
  'u16be-utf8': 'u16be-bytes-utf8',
  'u32be-chars-utf16be': 'u32be-chars-utf16be',
  'u32le-utf8': 'u32le-bytes-utf8',
  'u8-windows1252': 'u8-bytes-windows1252',
};

describe('length-prefixed strings', () => {
  for (const [name, form] of Object.entries(WRITTEN_AS)) {
    it(`finds the form and every string of ${name}.dat`, () => {
      const file = open(`strings/${name}.dat`);
      assert.equal(formOf(file), form);
      assert.deepEqual(
        found(file),
        lines(`strings/${name}.dat.jsonl`).map((line) => JSON.parse(line)),
      );
    });
  }

  it('reads every form that it offers', () => {
    const words = ['first string', 'café au lait', 'another one', 'x'.repeat(20) + ' and more'];
    for (const { name, prefix, unit, encoding, terminated } of FORMS) {
      const encode = (text: string) => {
        const data = Buffer.from(
          text,
          encoding === 'utf8' ? 'utf8' : encoding === 'windows1252' ? 'latin1' : 'utf16le',
        );
        const length = bytesOf(
          [unit === 'chars' ? text.length : data.length],
          new Uint8Array(Math.max(0, prefix.width - 1)),
        );
        const end = new Uint8Array(!terminated ? 0 : encoding.startsWith('utf16') ? 2 : 1);
        return bytesOf(
          prefix.littleEndian ? length : length.reverse(),
          encoding === 'utf16be' ? data.swap16() : data,
          end,
        );
      };
      assert.deepEqual(texts(open(bytesOf(...words.map(encode)), { format: 'strings', form: name })), words, name);
    }
  });

  it('counts short and odd strings once the form is known', () => {
    const values = [
      'a first long string',
      'en',
      'X',
      '!!!',
      '\x1b[31m',
      'Привет мир',
      '🎵 note',
      'the last long string',
    ];
    assert.deepEqual(texts(open(written(...values))), values);
    assert.deepEqual(texts(open(written('a first long string', 1000, 'en', 77_000, 'the last long string'))), [
      'a first long string',
      'en',
      'the last long string',
    ]);
  });

  it("does not take an integer's zeros for part of the prefix", () => {
    const file = open(written(1, 'Alice', 12, 'Forest', 'Sword'));
    assert.deepEqual([formOf(file), texts(file)], ['7bit-bytes-utf8', ['Alice', 'Forest', 'Sword']]);
    assert.equal(texts(open(written('Bob', 'Mage', 'Cave', 'Easy', 3))).length, 4);
  });

  it('stays with UTF-8 when one character is unusual', () => {
    assert.equal(texts(open(written('Café du Nord', 'bad \ufffd here', 'Müller und Söhne')))[0], 'Café du Nord');
  });

  it('prefers a wider prefix where its zeros are always there, and says what else fits', () => {
    const string = (text: string, before = 0) => bytesOf([0xee, 0xee, 0xee, before, text.length], text);
    const file = open(bytesOf(string('first string'), string('second string')));
    assert.equal(formOf(file), 'u16be-bytes-utf8');
    assert.match(file.content.decoding!.summary().at(-1)![1], /7bit-bytes-utf8/);
    assert.equal(
      formOf(open(bytesOf(string('first string'), string('second string', 1), string('third string')))),
      '7bit-bytes-utf8',
    );
  });

  it('does not take a tag for the length, with or without a named form', () => {
    const words = [
      'My Collection',
      'deciduous',
      'Hard maps',
      'f281f4cb1a1cf13f4456443a7725bff2',
      'rest_area',
      'a name of 13.',
      'r8',
    ];
    for (const tag of [0x0b, 0x0a, 0x06, 0x22, 0x42]) {
      const data = bytesOf([1, 2], ...words.map((word) => bytesOf([tag, word.length], word)), [0]);
      for (const form of [undefined, 'binarywriter'])
        assert.deepEqual(texts(open(data, { format: 'strings', form })), words, `tag ${tag}`);
    }
  });

  it('reads a file that mixes encodings, and one that mixes prefixes', () => {
    const pairs = [
      ['Invalid baud rate', 'Ungültige Baud-Rate'],
      ['Step Into', 'ステップイン'],
      ['Delete', '删除'],
      ['No error', 'Нет ошибки'],
      ['Device is not open', 'Gerät nicht geöffnet'],
    ];
    const entry = (tag: number, data: Buffer) => bytesOf([tag, 0, 0, 0, data.length], data);
    const qt = open(
      bytesOf(
        ...pairs.map(([a, b]) => bytesOf(entry(6, Buffer.from(a)), [1], entry(3, Buffer.from(b, 'utf16le').swap16()))),
      ),
    );
    assert.deepEqual(
      [formOf(qt).split(' + ').sort(), texts(qt)],
      [['u32be-bytes-utf16be', 'u32be-bytes-utf8'], pairs.flat()],
    );
    const long = 'Since the control uses Unicode for its text, it can break lines anywhere. '.repeat(5);
    const form = open(
      bytesOf(
        written('TMainForm', 'Caption'),
        [12, long.length & 255, long.length >> 8, 0, 0],
        long,
        written('ShowHint', 'OnClick'),
      ),
    );
    assert.deepEqual(texts(form), ['TMainForm', 'Caption', long, 'ShowHint', 'OnClick']);
  });

  it('tells values with a length from names that only end in a zero', () => {
    const names = [
      'host',
      'localTime',
      'uptime',
      'connections',
      'current',
      'available',
      'totalCreated',
      'version',
      'process',
    ];
    const values = ['localhost', 'test-version', 'n', 'periodic noop'];
    const numbers = names.map((name, i) => bytesOf([i % 2 ? 9 : 18], `${name}\0`, [i, 0, 0, 0, 0, 0, 0, 0]));
    const fields = values.map((value, i) => bytesOf([2], `${names[i]}\0`, [value.length + 1, 0, 0, 0], `${value}\0`));
    assert.deepEqual(texts(open(bytesOf(...fields.slice(0, 2), ...numbers, ...fields.slice(2)))), values);
  });

  it('lists the few strings of a file of tiles, and none of the tiles', () => {
    const random = noise(300_000);
    const tiles = random.map(
      (byte, i) => [[66, 66, 70, 2, 64][byte % 5], [0, 1, 2, 59][byte % 4], 1 + (byte % 119)][i % 3],
    );
    const file = open(bytesOf(written(194, 'Lakeside Valley', '824536662'), new Uint8Array(200), tiles), {
      format: 'strings',
    });
    assert.deepEqual(texts(file), ['Lakeside Valley', '824536662']);
  });

  it('keeps long text whole, and strings whose lengths are printable apart', () => {
    const prose =
      'Redistribution and use in source and binary forms are permitted.\n\n  * Keep this notice; and\n\n'.repeat(9);
    const hashes = Array.from({ length: 30 }, (_, i) => noise(16, i).toString('hex'));
    assert.deepEqual(texts(open(written(1, 'Licence', prose, 30, ...hashes))), ['Licence', prose, ...hashes]);
  });

  it('finds the one string of a tiny file', () => {
    assert.deepEqual(found(open('strings/binarywriter-tiny-2.dat')), [{ offset: 4, text: 'c:\\Temp' }]);
  });

  it('reads the same strings wherever its windows fall', () => {
    const words = Array.from(
      { length: 9000 },
      (_, i) => `${['größe', 'name', 'a long description', '東京'][i % 4]} ${i}`,
    );
    assert.deepEqual(texts(open(written(...words.flatMap((word, i) => [i, word])))), words);
  });

  it('finds nothing in noise, and a small table in the middle of much of it', () => {
    for (const seed of [1, 2, 3]) assert.deepEqual(texts(open(noise(1 << 18, seed), { format: 'strings' })), []);
    const table = fixture('strings/u32le-utf8.dat');
    assert.equal(texts(open(bytesOf(noise(1_030_000), table, noise(1_000_000, 2)))).length, 60);
  });

  it('reads a string longer than any window, and warns of one that is cut', () => {
    const long = 'long text '.repeat(100_000);
    assert.deepEqual(texts(open(written(7, long, 'and the next one'))), [long, 'and the next one']);
    assert.match(
      messages(open(written('a first long string', 'a second long string', 'a third long string').subarray(0, -5))).at(
        -1,
      )!,
      /^warning 41: .*cut short/,
    );
  });

  it('points out a length that counts characters', () => {
    const [best] = stringsAt(Bytes.of(bytesOf([0, 6], Buffer.from('kettle', 'utf16le').swap16())), 0);
    assert.deepEqual([best.form, best.text], ['u16be-chars-utf16be', 'kettle']);
    assert.match(best.note!, /half the text: "ket"/);
  });

  it('divides its bytes into text, prefixes and gaps', () => {
    assert.deepEqual(
      sizeOf(open(written('first string', 70_000, 'second string'))).parts.map((part) => part.bytes),
      [25, 2, 4],
    );
  });
});
