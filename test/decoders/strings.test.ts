import assert from 'node:assert/strict';
import { Bytes } from '../../src/bytes/bytes';
import type { StringsDecoding } from '../../src/decoders/strings/decoding';
import { FORMS } from '../../src/decoders/strings/forms';
import { stringsAt } from '../../src/decoders/strings/readings';
import type { BinaryDocument } from '../../src/document/document';
import { bytesOf, fixture, lines, messages, nodes, noise, open, sizeOf } from '../support/files';
import { NrbfWriter } from '../support/nrbf-writer';

const found = (file: BinaryDocument) =>
  nodes(file)
    .filter((node) => node.name.startsWith('String '))
    .map((node) => ({ offset: node.offset, text: node.readMore?.(1e7).text ?? node.value }));
const texts = (file: BinaryDocument) => found(file).map(({ text }) => text);
const formOf = (file: BinaryDocument) => (file.content.decoding as StringsDecoding).form?.name;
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

  it('says where two forms fit', () => {
    const string = (text: string) => bytesOf([0xee, 0xee, 0xee, 0, text.length], text);
    const file = open(bytesOf(string('first string'), string('second string')));
    assert.match(file.content.decoding!.summary().at(-1)![1], /u16be-bytes-utf8/);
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
