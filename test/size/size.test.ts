import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { IntColumn } from '../../src/bytes/columns';
import { finish } from '../../src/bytes/task';
import { dominators } from '../../src/size/dominators';
import { reportAsMarkdown } from '../../src/size/markdown';
import type { Tile } from '../../src/size/report';
import { bytesOf, fixture, noise, open, sizeOf, table } from '../support/files';
import { NrbfWriter, smallObjects } from '../support/nrbf-writer';

const stream = () => new NrbfWriter().header();

describe('size', () => {
  it('answers first, in a plain sentence', () => {
    const report = sizeOf(open('nrbf/float.bin'));
    assert.equal(report.headline, '55 bytes hold 4 bytes of data.');
    // By [MS-NRBF]: the names "System.Single" and "m_value" with their prefixes, a count and two type bytes; one id.
    assert.deepEqual(report.categories, { payload: 4, typeMetadata: 28, references: 4, framing: 19, other: 0 });
  });

  it('gives a wrapped file both sizes, and does not advise gzip again', () => {
    const { bytes, storedBytes, advice } = sizeOf(open('nrbf/wrapped-gzip.dat'));
    assert.deepEqual([bytes, storedBytes, advice.filter(({ id }) => id === 'gzip')], [10_219, 3911, []]);
  });

  it('sets a shared object apart from equal strings', () => {
    assert.match(
      sizeOf(open('nrbf/one-shared-item.bin')).findings.join(),
      /1 object is shared.*No string is stored twice/,
    );
    const { duplicateStrings } = sizeOf(
      open(stream().objectArray(1, 3).string(2, 'twelve bytes').string(3, 'twelve bytes').reference(2).end()),
    );
    assert.deepEqual(
      duplicateStrings.map(({ text, count, wastedBytes }) => [text, count, wastedBytes]),
      [['twelve bytes', 2, 13]],
    );
  });

  it('leads from the root to a delegate that drags a cache along', () => {
    const writer = stream()
      .systemClass(1, 'Save', [
        ['Name', 'string'],
        ['Changed', 'object'],
      ])
      .string(2, 'small')
      .reference(3);
    writer
      .systemClass(3, 'System.DelegateSerializationHolder', [['target0', 'object']])
      .reference(4)
      .u8(15)
      .i32(4, 5000)
      .u8(2);
    const report = sizeOf(open(bytesOf(writer.bytes(), noise(5000), [11])));
    assert.deepEqual(
      report.holders.slice(0, 2).map((holder) => holder.path),
      ['root.Changed', 'root.Changed.target0'],
    );
    assert.equal(report.holders[1].retainedBytes, 5010);
    assert.deepEqual(
      [report.advice[0].id, report.advice[0].fileBytes],
      ['non-serialized-delegate', report.holders[0].retainedBytes],
    );
  });

  it('finds the dominators that removing each node reveals', () => {
    const graphs = fc
      .integer({ min: 1, max: 14 })
      .chain((size) => fc.array(fc.array(fc.nat(size - 1), { maxLength: 3 }), { minLength: size, maxLength: size }));
    const agreesWithBruteForce = (graph: number[][]) => {
      const reachedWithout = (removed: number) => {
        const reached = new Set(removed === 0 ? [] : [0]);
        for (const node of reached) for (const target of graph[node]) if (target !== removed) reached.add(target);
        return reached;
      };
      const targets = new IntColumn();
      const first = Int32Array.of(
        0,
        ...graph.map((edges) => (edges.forEach((target) => targets.push(target)), targets.length)),
      );
      const { dominator } = finish(dominators({ first, targets, slots: targets }, [0]));
      for (const node of reachedWithout(-1)) {
        const above = [];
        for (let at = dominator[node]; at < graph.length; at = dominator[at]) above.push(at);
        assert.deepEqual(
          above.sort(),
          [...graph.keys()].filter((other) => other !== node && !reachedWithout(other).has(node)).sort(),
        );
      }
    };
    fc.assert(fc.property(graphs, agreesWithBruteForce), { seed: 6, numRuns: 1000 });
  });

  it('cuts the treemap into tiles that fit their parents, and zooms into a crowd', () => {
    const fits = (tile: Tile): boolean =>
      tile.children.reduce((sum, child) => sum + child.bytes, 0) <= tile.bytes && tile.children.every(fits);
    const save = open('nrbf/game-save.dat');
    sizeOf(save);
    assert.deepEqual(
      save.sizes.tile()!.children.map((tile) => tile.label),
      ['Players', 'Thumbnail'],
    );
    assert.ok(fits(save.sizes.tile()!));
    const many = open(smallObjects(new NrbfWriter(), 5000));
    sizeOf(many);
    const [crowd] = many.sizes.tile()!.children;
    const inside = many.sizes.tile(crowd.zoom)!;
    assert.deepEqual(
      [crowd.label, inside.children.reduce((sum, tile) => sum + tile.bytes, 0)],
      ['5,000 ×', crowd.bytes],
    );
  });

  for (const [name, id, fileSaved, heapSaved] of table('dotnet/advice.tsv')) {
    it(`promises for ${name} what .NET saves, within 5%`, () => {
      const advice = sizeOf(open(`dotnet/${name}`)).advice.find((one) => one.id === id)!;
      if (heapSaved)
        assert.ok(Math.abs(advice.heapBytes / Number(heapSaved) - 1) <= 0.05, `${advice.heapBytes} for ${heapSaved}`);
      if (Number(fileSaved) > 0)
        assert.ok(Math.abs(advice.fileBytes / Number(fileSaved) - 1) <= 0.05, `${advice.fileBytes} for ${fileSaved}`);
    });
  }

  it('measures gzip, ranks by saving, and offers nothing that does not pay', () => {
    const save = fixture('nrbf/game-save.dat');
    const { advice } = sizeOf(open(save));
    assert.ok(
      Math.abs(advice.find(({ id }) => id === 'gzip')!.fileBytes / (save.length - gzipSync(save).length) - 1) < 0.02,
    );
    const totals = advice.map((one) => one.fileBytes + one.heapBytes);
    assert.deepEqual(
      totals,
      totals.toSorted((a, b) => b - a),
    );
    assert.deepEqual(sizeOf(open('nrbf/float.bin')).advice, []);
  });

  it('escapes file text in Markdown', () => {
    const text = '<b>|[a](command:x)\n';
    const markdown = reportAsMarkdown(
      sizeOf(open(stream().objectArray(1, 2).string(2, text).string(3, text).end())),
      'a_b.bin',
    );
    assert.ok(markdown.startsWith('# Size of a\\_b.bin\n'));
    assert.ok(markdown.includes('| "\\<b\\>\\|\\[a\\](command:x)\\\\n" |'));
  });
});
