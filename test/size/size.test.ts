import assert from 'node:assert/strict';
import fc from 'fast-check';
import { IntColumn } from '../../src/bytes/columns';
import { count } from '../../src/bytes/format';
import { finish } from '../../src/bytes/task';
import { Flag } from '../../src/formats/nrbf/size/census';
import { DominatorTree } from '../../src/size/graph/dominator-tree';
import { Edges } from '../../src/size/graph/edges';
import { growthBetween, type GrowthRow } from '../../src/size/growth';
import { reportAsMarkdown } from '../../src/size/markdown';
import { bytesOf, exported, fixture, noise, open, sizeOf } from '../support/files';
import { INT16, INT32, NrbfWriter } from '../support/nrbf-writer';

const stream = () => new NrbfWriter().header();

describe('size', () => {
  it('answers first, in a plain sentence', () => {
    const report = sizeOf(open('nrbf/float.bin'));
    assert.equal(report.headline, '55 bytes hold 4 bytes of data.');
    // By [MS-NRBF]: the names "System.Single" and "m_value" with their prefixes, a count and two type bytes; one id.
    assert.deepEqual(report.categories, { payload: 4, typeMetadata: 28, references: 4, framing: 19, other: 0 });
  });

  it('gives each member the bytes of its values, and each type those of its own records', () => {
    const writer = stream().objectArray(1, 5);
    for (let id = 2; id <= 6; id++) writer.reference(id);
    writer
      .systemClass(2, 'A', [
        ['Id', INT32],
        ['Name', 'string'],
        ['Tag', 'object'],
      ])
      .i32(1)
      .string(7, 'abc')
      .u8(8, INT16, 5, 0);
    writer.sameClass(3, 2).i32(2).reference(7).u8(10);
    writer
      .systemClass(4, 'B', [
        ['X', INT32],
        ['Y', INT16],
      ])
      .i32(0)
      .u8(0, 0);
    for (const id of [5, 6]) writer.sameClass(id, 4).i32(0).u8(0, 0);
    const { members, types } = sizeOf(open(writer.end()));
    // By [MS-NRBF]: a string record is 6 bytes and its text, a reference 5, a boxed Int16 4, and a null 1.
    assert.deepEqual(
      members.map(({ name, count, bytes }) => `${name} ${count} ${bytes}`),
      ['A.Name 2 14', 'B.X 3 12', 'A.Id 2 8', 'B.Y 3 6', 'A.Tag 2 5'],
    );
    // A's description takes 27 bytes and B's 19; a later object has a head of 9.
    assert.deepEqual(
      types.map(({ shortName, bytes, retainedBytes }) => `${shortName} ${bytes} ${retainedBytes}`),
      ['B 55 55', 'A 50 54', 'object[] 34 152', 'string 9 9', 'short (boxed) 4 4'],
    );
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
      // With the member's name and type, and the reference in it.
      ['non-serialized-delegate', report.holders[0].retainedBytes + 9 + 5],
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
      // As a stream does, one more node leads to node 0, and nothing leads to it.
      const edges = new Edges(graph.length + 1);
      const flags = new Uint8Array(edges.records);
      [...graph, [0]].forEach((targets, node) => {
        for (const target of targets) {
          edges.add(target, 0, true);
          flags[target] |= flags[target] ? Flag.Shared : Flag.Reached;
        }
        edges.first[node + 1] = edges.targets.length;
      });
      const [tree, roots] = [new DominatorTree(edges, (node) => (flags[node] & Flag.Shared) !== 0), new IntColumn()];
      roots.push(graph.length);
      finish(tree.grow(roots));
      const retained = finish(tree.addUp(new Float64Array(tree.top + 1).fill(1)));
      assert.equal(retained[tree.top], tree.top + 1);
      for (const node of reachedWithout(-1)) {
        const above = [];
        for (let at = tree.dominatorOf(node); at < graph.length; at = tree.dominatorOf(at)) above.push(at);
        assert.deepEqual(
          above.sort(),
          [...graph.keys()].filter((other) => other !== node && !reachedWithout(other).has(node)).sort(),
        );
        assert.equal(retained[node], reachedWithout(-1).size - reachedWithout(node).size);
      }
    };
    fc.assert(fc.property(graphs, agreesWithBruteForce), { seed: 6, numRuns: 1000 });
  });

  it("counts only the cells of a DataTable's XML as payload", () => {
    const file = open('apps/datatable-xml.net.bin');
    const { parts, headline } = sizeOf(file);
    const xml = JSON.parse(exported(file)).XmlDiffGram as string;
    const cells = [...xml.matchAll(/>([^<\n]+)<\//g)].reduce((sum, [, text]) => sum + Buffer.byteLength(text), 0);
    // The four Int32s of its version are values too.
    assert.deepEqual([parts[0].name, parts[0].bytes], ['Payload', cells + 16]);
    assert.ok(headline.endsWith(`hold ${count(cells + 16)} bytes of data.`));
  });

  it('says what grew, by type and by member', () => {
    const [before, after] = ['data/orders.bin', 'data/orders2.bin'].map((name) => sizeOf(open(name)));
    const { types, members, headline } = growthBetween(before, after, 'orders.bin');
    const more = (rows: GrowthRow[], name: string, key: 'count' | 'bytes') =>
      rows.filter((row) => row.name === name).map((row) => row.after[key] - row.before[key]);
    assert.deepEqual([more(types, 'Shop.Order', 'count'), more(members, 'Shop.Order.Placed', 'bytes')], [[1], [8]]);
    assert.ok(headline.startsWith(`Since orders.bin: +${fixture('data/orders2.bin').length - before.bytes} bytes`));
    assert.deepEqual(growthBetween(after, after, '').types, []);
  });

  it('compares a file with its gzip by their sizes on disk, and warns of a damaged earlier file', () => {
    const save = fixture('nrbf/game-save.dat');
    const since = (earlier: Buffer, later: Buffer) => growthBetween(sizeOf(open(earlier)), sizeOf(open(later)), 'old');
    const packed = since(save, fixture('nrbf/wrapped-gzip.dat'));
    assert.match(
      packed.headline,
      /^Since old: −6,308 bytes \(61\.7%\) in the file, 0 bytes \(0\.0%\) once it is decoded/,
    );
    assert.match(packed.warnings.join(), /^old is not wrapped, and this file is in gzip/);
    assert.match(since(save.subarray(0, 5000), save).warnings.join(), /^old is damaged/);
    assert.deepEqual(since(save, save).warnings, []);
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
