import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { finish } from '../../src/bytes/task';
import type { Measure, Tile, Zoom } from '../../src/size/report';
import { loadReader, openAs } from '../support/csharp';
import { fixtureNames, FIXTURES, hits, nodeNamed, open, sizeOf } from '../support/files';
import { assertSizeAddsUp } from '../support/invariants';
import { NrbfWriter, smallObjects } from '../support/nrbf-writer';

const fits = (tile: Tile): boolean =>
  tile.children.reduce((sum, child) => sum + child.bytes, 0) <= tile.bytes && tile.children.every(fits);
const sizes = (tile: Tile) => Object.fromEntries(tile.children.map(({ label, bytes }) => [label, bytes]));

function treemapOf(input: string | Buffer) {
  const file = open(input);
  const report = sizeOf(file);
  return { file, report, tile: (measure: Measure, zoom?: Zoom) => finish(file.sizes.tile(measure, zoom))! };
}

describe('the treemap', () => {
  it('has tiles that fit their parents, and in memory add up to the estimate', () => {
    for (const name of readdirSync(join(FIXTURES, 'apps')).filter((one) => one.endsWith('.bin'))) {
      const { report, tile } = treemapOf(`apps/${name}`);
      assert.ok(fits(tile('file')) && fits(tile('heap')), name);
      assert.equal(tile('heap').bytes, report.heap!.bytes, name);
    }
  });

  it('splits a long list by member, in the file and in memory', () => {
    const { tile } = treemapOf(smallObjects(new NrbfWriter(), 5000));
    for (const measure of ['file', 'heap'] as const) {
      const [group] = tile(measure).children;
      assert.deepEqual([group.label, Object.values(sizes(group))], ['5,000 ×', [5000 * 4, 5000 * 2]]);
      assert.deepEqual(sizes(tile(measure, group.zoom)), sizes(group));
    }
  });

  it('zooms into a member of all items, and on into its members', () => {
    const { report, tile } = treemapOf('apps/nullable-structs.net.bin');
    const group = tile('file').children.find(({ path }) => path === 'root[*]')!;
    const target = tile('file', group.children.find(({ label }) => label === 'target')!.zoom);
    const floats = 4 * report.types.find(({ name }) => name === 'App.Vec3')!.count;
    assert.deepEqual([target.path, sizes(target)], ['root[*].target', { x: floats, y: floats, z: floats }]);
  });

  it('leads from every tile to bytes', () => {
    for (const name of [
      'faults/bulk-2.bin',
      'data/orders.bin',
      'nrbf/game-save.dat',
      'apps/nullable-structs.net.bin',
    ]) {
      const { file, tile } = treemapOf(name);
      const tiles = [tile('file')];
      for (const { place, zoom, path, children } of tiles) {
        tiles.push(...children);
        if (place === undefined)
          assert.notEqual(
            hits(file, { instancesOf: { tile: zoom as Required<Zoom>, measure: 'file' } }).length,
            0,
            `${name}: ${path}`,
          );
      }
    }
  });

  it("lists the values in one member's tile, and no others", () => {
    const bytes = smallObjects(new NrbfWriter(), 500);
    const { file, tile } = treemapOf(bytes);
    const { zoom } = tile('file').children[0].children.find(({ label }) => label === 'Id')!;
    const found = hits(file, { instancesOf: { tile: zoom as Required<Zoom>, measure: 'file' } });
    assert.deepEqual(
      found.map(({ offset }) => bytes.readInt32LE(offset)),
      Array.from({ length: 500 }, (_, i) => i),
    );
  });

  it('finds a zoomed tile by its path in a file that has been rewritten', () => {
    // More names give every later record another number.
    const stream = (names: number) => {
      const writer = new NrbfWriter()
        .header()
        .systemClass(1, 'Save', [
          ['Names', 'object'],
          ['Items', 'object'],
        ])
        .reference(2)
        .reference(3)
        .objectArray(2, names);
      for (let i = 0; i < names; i++) writer.string(10 + i, 'name');
      return writer.objectArray(3, 2).string(4, 'x'.repeat(500)).string(5, 'y'.repeat(400)).end();
    };
    const [before, after] = [treemapOf(stream(20)), treemapOf(stream(25))];
    const zoomable = (tile: Tile): Tile[] => [...(tile.zoom ? [tile] : []), ...tile.children.flatMap(zoomable)];
    const tiles = zoomable(before.tile('file'));
    assert.deepEqual(
      tiles.map(({ path }) => path),
      ['root', 'root.Items', 'root.Names', 'root.Names[*]'],
    );
    for (const { zoom, path } of tiles) assert.equal(after.tile('file', zoom).path, path);
    assert.equal(after.tile('file', { path: ['stream 0', '0', 'Nothing'] }), null);
  });

  it("leads from an MP3's picture, a string and a layout's member to their bytes", async () => {
    await loadReader();
    const song = treemapOf('mp3/song.mp3');
    const [picture] = hits(song.file, {
      instancesOf: song.report.members.find(({ name }) => name.includes('Picture data'))!.subject!,
    });
    assert.equal(picture.offset, nodeNamed(song.file, 'Picture data').offset);
    assert.deepEqual(Object.keys(sizes(song.tile('file'))), ['frames', 'tags']);

    const strings = treemapOf('strings/bstr.dat');
    const group = strings.tile('file').children.find(({ zoom }) => zoom?.group)!;
    const singles = strings.tile('file').children.length - 1;
    assert.equal(
      hits(strings.file, { instancesOf: { tile: group.zoom as Required<Zoom>, measure: 'file' } }).length,
      60 - singles,
    );

    const rows = new NrbfWriter().i32(20);
    for (let i = 0; i < 20; i++) rows.text('abc').i32(i);
    const file = openAs(rows.bytes(), 'class T { List<Row> Rows; } record Row(string Name, int Id);');
    sizeOf(file);
    const [all] = finish(file.sizes.tile('file'))!.children[0].children;
    assert.deepEqual([all.path, sizes(all)], ['root.Rows[*]', { Name: 80, Id: 80 }]);
    const ids = hits(file, { instancesOf: { tile: all.children[1].zoom as Required<Zoom>, measure: 'file' } });
    assert.deepEqual([ids.length, ids[2].label, ids[2].offset], [20, 'root.Rows[2].Id', 4 + 2 * 8 + 4]);
  });

  it('holds every MP3 and file of strings to its tree', () => {
    for (const name of ['mp3', 'mp3-faults', 'strings'].flatMap((folder) => fixtureNames(folder)))
      assertSizeAddsUp(open(name));
  });

  it('zooms into each of two entries with one key', async () => {
    await loadReader();
    const bytes = new NrbfWriter()
      .i32(2)
      .text('a')
      .i32(1)
      .text('short')
      .text('a')
      .i32(2)
      .text('a longer')
      .text('list')
      .bytes();
    const file = openAs(bytes, 'class T { Dictionary<string, List<string>> D; }');
    const lists = finish(file.sizes.tile('file'))!.children[0].children.filter(({ zoom }) => zoom);
    assert.deepEqual(
      lists.map(({ zoom }) => finish(file.sizes.tile('file', zoom))?.bytes),
      [18, 10],
    );
  });
});
