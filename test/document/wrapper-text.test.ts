import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { strToU8, zipSync } from 'fflate';
import { Bytes } from '../../src/bytes/bytes';
import { finish } from '../../src/bytes/task';
import type { Slice } from '../../src/decode/slices';
import type { BinaryDocument } from '../../src/document/document';
import { unmatchedLines } from '../support/cases';
import { loadReader, openAs } from '../support/csharp';
import { asText, bytesOf, fixture, noise, open, rawBytes } from '../support/files';

const save = fixture('nrbf/game-save.dat');
const differences = (first: string | Uint8Array, second: string | Uint8Array) =>
  unmatchedLines(asText(open(first)), asText(open(second)));
const saved = (file: BinaryDocument, slice?: Slice) =>
  Buffer.from(new Bytes(finish(file.sourceOf(slice!))).slice(0, Infinity));

describe('the text form of a wrapped file', () => {
  it("shows a change in a program's header, in another entry, and in a string of a .resx", () => {
    assert.match(
      differences('faults/header-1.dat', 'faults/header-2.dat').join('\n'),
      /^gzip › Other data: .*\ngzip › Other data: .*$/,
    );
    assert.deepEqual(
      differences('faults/zipped-1.dat', 'faults/zipped-2.dat').map((line) => line.slice(0, 3)),
      ['| {', '| {'],
    );
    assert.match(differences('faults/form-1.resx', 'faults/form-2.resx').join('\n'), /^.*>Hello<.*\n.*>Goodbye<.*$/);
  });

  it('shows a change in a binary entry, after the compressed data, and in a wrapper inside another', () => {
    const zipped = (other: Buffer) => zipSync({ 'save.bin': save, 'thumb.png': other });
    for (const length of [100, 100_000])
      assert.equal(differences(zipped(noise(length, 1)), zipped(noise(length, 2))).length, 2);
    const followed = (byte: number) => bytesOf(gzipSync(save), [byte]);
    assert.deepEqual(differences(followed(1), followed(2)), ['gzip › Not decoded: 01', 'gzip › Not decoded: 02']);
    const [first, second] = [1, 2].map((byte) => Buffer.from(followed(byte).toString('base64')));
    assert.equal(differences(first, second).length, 2);
  });

  it("shows a change in a database's other values", () => {
    const name = 'pasted/sqlite-ints.db';
    const changed = fixture(name);
    const column = changed.lastIndexOf('CREATE TABLE');
    changed.write('create', column);
    assert.match(differences(name, changed).join(), /sqlite › Pages and other values/);
  });

  it('leaves out times and levels of compression', () => {
    const zipped = (year: number, level: 1 | 9) =>
      zipSync({ 'save.bin': save, 'a.txt': strToU8('abc'.repeat(99)) }, { mtime: new Date(year, 1), level });
    assert.deepEqual(differences(zipped(2001, 1), zipped(2002, 9)), []);
    assert.equal(asText(open(gzipSync(save))), asText(open(save)));
  });

  it('is left as it is when it comes in again, under a layout too', async () => {
    await loadReader();
    for (const name of ['textconv-base64.dat', 'textconv-gzip.dat', 'form-1.resx', 'zipped-1.dat']) {
      const text = asText(open(`faults/${name}`));
      assert.equal(asText(open(Buffer.from(text))), text, name);
      assert.equal(asText(openAs(Buffer.from(text), 'class Save { int Gold; }')), text, name);
    }
  });

  it('still decodes base64 in a text of another kind', () => {
    for (const before of ['saves:\n  - ', '[slot]\n  data = ', '{\n  "a = b": '])
      assert.match(asText(open(Buffer.from(`${before}"${save.toString('base64')}"\n`))), /\["gold"\] = 1746/, before);
  });
});

describe('the bytes that are saved', () => {
  it('of a ZIP entry are the file that went in', () => {
    const files = { 'save.bin': save, 'notes.txt': Buffer.from('abc'.repeat(99)) };
    const file = open(zipSync(files));
    const rows = file.tree('records').rows('0/0');
    for (const [name, bytes] of Object.entries(files))
      assert.deepEqual(saved(file, rows.find((row) => row.name === name)!.content), bytes, name);
  });

  it("of a Table's cell are the picture, without its record or its base64", () => {
    const resx = `<root><resheader>text/microsoft-resx</resheader><data name="a" type="System.Byte[]"><value>AQID</value></data></root>`;
    const [photos, form] = [open('faults/bulk-1.bin'), open(Buffer.from(resx))];
    const inCell = (file: BinaryDocument, row: number, title: string) =>
      saved(file, finish(file.data!.tables.target({ path: 'root', filter: '' }, row, title)).content);
    assert.deepEqual(inCell(photos, 2, 'Jpeg'), rawBytes(photos, '[2].Jpeg'));
    assert.deepEqual([...inCell(form, 0, 'Value')], [1, 2, 3]);
  });
});
