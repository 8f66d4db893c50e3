import assert from 'node:assert/strict';
import fc from 'fast-check';
import { growthBetween } from '../../src/size/growth';
import { run } from '../support/cli';
import { open, rawBytes, sizeOf } from '../support/files';
import { NrbfWriter } from '../support/nrbf-writer';

// By [MS-NRBF].
const REFERENCE = 5;
const NULL = 1;
const BYTE_ARRAY_HEAD = 10;

describe("a member's bytes", () => {
  it('include the array that only it holds', () => {
    const file = open('faults/bulk-2.bin');
    const [largest] = run('size faults/bulk-2.bin --json').json()[0].members;
    let expected = 0;
    for (let i = 0; i < 12; i++) expected += REFERENCE + BYTE_ARRAY_HEAD + rawBytes(file, `[${i}].Jpeg`).length;
    assert.deepEqual(largest, { name: 'Photo.Jpeg', count: 12, bytes: expected });
  });

  it('name the member that grew', () => {
    const [before, after] = ['faults/bulk-1.bin', 'faults/bulk-2.bin'].map((name) => sizeOf(open(name)));
    const [first] = growthBetween(before, after, '').members;
    assert.deepEqual([first.name, first.after.bytes - first.before.bytes], ['Photo.Jpeg', after.bytes - before.bytes]);
  });

  it('count a protected field once, though it is written twice', () => {
    const writer = new NrbfWriter().header().systemClass(1, 'Cat', [
      ['photo', 'object'],
      ['Pet+photo', 'object'],
    ]);
    const stream = writer.reference(2).reference(2).u8(15).i32(2, 3).u8(2, 7, 7, 7).end();
    assert.deepEqual(
      sizeOf(open(stream)).members.map(({ name, count, bytes }) => [name, count, bytes]),
      [['Cat.photo', 1, 2 * REFERENCE + BYTE_ARRAY_HEAD + 3]],
    );
  });

  it('are what leaves any graph when the member does', () => {
    const names = ['A', 'B', 'C'];
    const graphs = fc.integer({ min: 1, max: 10 }).chain((size) => {
      const links = fc.array(fc.option(fc.nat(size - 1), { freq: 3 }), { minLength: 3, maxLength: 3 });
      return fc.array(links, { minLength: size, maxLength: size });
    });
    const agreesWithBruteForce = (graph: (number | null)[][]) => {
      const writer = new NrbfWriter().header();
      const lengths = graph.map((links, node) => {
        const start = writer.length;
        if (node > 0) writer.sameClass(node + 1, 1);
        else
          writer.systemClass(
            1,
            'N',
            names.map((name) => [name, 'object']),
          );
        for (const target of links) void (target === null ? writer.u8(10) : writer.reference(target + 1));
        return writer.length - start;
      });
      const reachedWithout = (member: number) => {
        const reached = new Set([0]);
        for (const node of reached)
          graph[node].forEach((target, slot) => slot !== member && target !== null && reached.add(target));
        return reached;
      };
      const expected = names.map((name, member) => {
        const isLost = (node: number) => reachedWithout(-1).has(node) && !reachedWithout(member).has(node);
        const slotOf = (node: number) => (graph[node][member] === null ? NULL : REFERENCE);
        return `N.${name} ${lengths.reduce((sum, length, node) => sum + (isLost(node) ? length : slotOf(node)), 0)}`;
      });
      const { members } = sizeOf(open(writer.end()));
      assert.deepEqual(members.map(({ name, bytes }) => `${name} ${bytes}`).sort(), expected);
    };
    fc.assert(fc.property(graphs, agreesWithBruteForce), { seed: 17, numRuns: 300 });
  });
});
