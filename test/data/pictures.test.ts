import assert from 'node:assert/strict';
import { memorySource } from '../../src/bytes/source';
import { finish } from '../../src/bytes/task';
import { pictureKindOf } from '../../src/data/pictures';
import type { BinaryDocument } from '../../src/document/document';
import { openDocument } from '../../src/document/open-document';
import { bytesOf, fixture, innermost, open, plain, rawBytes, rowAt } from '../support/files';
import { NrbfWriter } from '../support/nrbf-writer';

const pictureAt = (file: BinaryDocument, path: string) =>
  finish(file.rowPicture({ tree: 'objects', key: rowAt(file, path).key }));

describe('pictures', () => {
  for (const name of ['form.resx', 'form.resources', 'only-bytes.resx']) {
    it(`keeps the bitmap of ${name} as its encoder wrote it`, () => {
      const file = open(`known/${name}`);
      assert.deepEqual(rawBytes(file, 'logo.Image'), fixture('known/logo.png'));
      assert.equal(pictureAt(file, 'logo.Image')?.picture?.mime, 'image/png');
    });
  }

  it('lists streams and plain bytes under their names', () => {
    for (const file of [open('known/form.resx'), open('known/form.resources')]) {
      assert.deepEqual(Object.keys(JSON.parse(plain(file))).sort(), [
        '$this.Icon',
        'key',
        'logo.Image',
        'recent',
        'states',
      ]);
      assert.deepEqual(
        ['$this.Icon', 'states[0]', 'states[1]', 'key'].map((path) => pictureAt(file, path)?.name),
        ['ICO', 'PNG', 'ICO', undefined],
      );
      assert.deepEqual([...rawBytes(file, 'key')], [1, 2, 3]);
    }
  });

  it('knows any byte[] that is a picture, and its ending', () => {
    const endings = ['jpeg', 'gif', 'bmp', 'tiff'].map(
      (kind) => pictureKindOf(memorySource(fixture(`known/small.${kind}`)))?.extension,
    );
    assert.deepEqual(endings, ['.jpg', '.gif', '.bmp', '.tif']);
    assert.equal(pictureKindOf(memorySource(Buffer.from('BMW is a make of car, and no bitmap'))), undefined);
    const png = fixture('known/logo.png');
    const file = open(bytesOf(new NrbfWriter().header().u8(15).i32(1, png.length).u8(2).bytes(), png, [11]));
    assert.equal(rowAt(file, 'root').value, `PNG picture, ${png.length} bytes`);
  });

  it('gives cover art as data', () => {
    assert.equal(
      rawBytes(open('mp3-faults/unsync-picture.mp3'), 'tags["ID3v2.4"].Picture["Picture data"]').length,
      1541,
    );
  });

  it("gives an image list's strip with its true length, and shows it through its mask", () => {
    const strip = rawBytes(open('data/imagelist.bin'));
    assert.equal(strip.readUInt32LE(2), strip.length);
    // Two images of 1 × 1, red and green, in 24 bits. The mask hides the second.
    const bitmap = (depth: number, palette: number[], row: number[]) =>
      bytesOf(
        'BM',
        new NrbfWriter()
          .i32(0, 0, 54 + 4 * palette.length, 40, 2, 1, 1 | (depth << 16), 0, 0, 0, 0, 0, 0, ...palette)
          .bytes(),
        row,
      );
    const header = bytesOf('IL', [1, 1, 2, 0, 2, 0, 4, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0x19, 0], new Uint8Array(8));
    const list = bytesOf(
      header,
      bitmap(24, [], [0, 0, 255, 0, 255, 0, 0, 0]),
      bitmap(1, [0, 0xffffff], [0x40, 0, 0, 0]),
    );
    const data = bytesOf(
      'MSFt',
      [...list].flatMap((byte) => [1, byte]),
    );
    const holder = new NrbfWriter()
      .header()
      .systemClass(1, 'System.Windows.Forms.ImageListStreamer', [['Data', 'object']])
      .reference(2);
    const file = open(bytesOf(holder.u8(15).i32(2, data.length).u8(2).bytes(), data, [11]));
    assert.match(rowAt(file, 'root').value, /2 images of 1 × 1$/);
    assert.equal(
      Buffer.from(pictureAt(file, 'root')!.picture!.data).subarray(-12).toString('hex'),
      '0000ffff' + '00000000' + '00000000',
    );
  });

  it('opens bytes that had to be decoded as a file of their own', () => {
    const source = memorySource(fixture('known/form.resx'));
    const part = finish(openDocument(source, { slices: [rowAt(open(source), 'logo.Image').content!] }));
    assert.deepEqual(innermost(part), fixture('known/logo.png'));
  });
});
