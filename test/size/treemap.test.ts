import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { finish } from '../../src/bytes/task';
import type { Measure, Tile, Zoom } from '../../src/size/report';
import { FIXTURES, hits, open, sizeOf } from '../support/files';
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
      const [crowd] = tile(measure).children;
      assert.deepEqual([crowd.label, Object.values(sizes(crowd))], ['5,000 ×', [5000 * 4, 5000 * 2]]);
      assert.deepEqual(sizes(tile(measure, crowd.zoom)), sizes(crowd));
    }
  });

  it('zooms into a member of all items, and on into its members', () => {
    const { report, tile } = treemapOf('apps/nullable-structs.net.bin');
    const crowd = tile('file').children.find(({ path }) => path === 'root[*]')!;
    const target = tile('file', crowd.children.find(({ label }) => label === 'target')!.zoom);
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
      const tiles = [tile('file'), tile('heap')];
      for (const { record, zoom, path, children } of tiles) {
        tiles.push(...children);
        if (record === undefined)
          assert.notEqual(hits(file, { instancesOf: { tile: zoom as Required<Zoom> } }).length, 0, `${name}: ${path}`);
      }
    }
  });

  it("lists the values in one member's tile, and no others", () => {
    const bytes = smallObjects(new NrbfWriter(), 500);
    const { file, tile } = treemapOf(bytes);
    const { zoom } = tile('file').children[0].children.find(({ label }) => label === 'Id')!;
    const found = hits(file, { instancesOf: { tile: zoom as Required<Zoom> } });
    assert.deepEqual(
      found.map(({ offset }) => bytes.readInt32LE(offset)),
      Array.from({ length: 500 }, (_, i) => i),
    );
  });
});
