import assert from 'node:assert/strict';
import { shownValue } from '../../src/decode/node';
import { bytesOf, facts, fixture, messages, nodes, open } from '../support/files';
import { INT16, NrbfWriter } from '../support/nrbf-writer';

const stream = () => new NrbfWriter().header();

/** Each leaf after the header, as "name length role value". */
const leaves = (data: Buffer) =>
  nodes(open(data))
    .filter(({ children, offset }) => !children && offset >= 17)
    .map((node) => `${node.name} ${node.length} ${node.role} ${shownValue(node)}`.trim());

describe('the fields of [MS-NRBF]', () => {
  it('2.3.2.3, 2.5.1 and 2.5.3: a class, a box and a reference', () => {
    const writer = stream().systemClass(1, 'T', [
      ['a', INT16],
      ['b', 'object'],
      ['c', 'T'],
    ]);
    assert.deepEqual(leaves(writer.u8(0xfe, 0xff).u8(8, 1, 1).reference(1).end()), [
      'RecordType 1 framing 4 SystemClassWithMembersAndTypes',
      'ObjectId 4 references 1',
      ...['Length 1 typeMetadata 1', 'Text 1 typeMetadata "T"', 'MemberCount 4 typeMetadata 3'],
      ...['a', 'b', 'c'].flatMap((name) => ['Length 1 typeMetadata 1', `Text 1 typeMetadata "${name}"`]),
      ...['a 1 typeMetadata 0 Primitive', 'b 1 typeMetadata 2 Object', 'c 1 typeMetadata 3 SystemClass'],
      ...['a 1 typeMetadata 7 Int16', 'Length 1 typeMetadata 1', 'Text 1 typeMetadata "T"'],
      'a 2 payload -2',
      ...[
        'RecordType 1 framing 8 MemberPrimitiveTyped',
        'PrimitiveTypeEnum 1 typeMetadata 1 Boolean',
        'Value 1 payload true',
      ],
      ...['RecordType 1 framing 9 MemberReference', 'IdRef 4 references 1'],
      'MessageEnd 1 framing',
    ]);
  });

  it('2.4.3.1 and 2.5.6: an array with lower bounds, and a run of nulls', () => {
    assert.deepEqual(leaves(stream().u8(7).i32(1).u8(5).i32(2, 1, 3, -4, 7).u8(1).u8(13, 3).end()), [
      'RecordType 1 framing 7 BinaryArray',
      'ObjectId 4 references 1',
      'BinaryArrayTypeEnum 1 framing 5 RectangularOffset',
      ...['Rank 4 framing 2', '[0] 4 framing 1', '[1] 4 framing 3', '[0] 4 framing -4', '[1] 4 framing 7'],
      'TypeEnum 1 typeMetadata 1 String',
      ...['RecordType 1 framing 13 ObjectNullMultiple256', 'NullCount 1 framing 3'],
      'MessageEnd 1 framing',
    ]);
  });

  it('2.1.2.3: no box or array holds Null, String or an unused type', () => {
    for (const type of [0, 4, 17, 18, 19]) {
      const box = stream().objectArray(1, 1).u8(8, type, 0).end();
      const array = stream().u8(15).i32(1, 1).u8(type, 0).end();
      for (const data of [box, array])
        assert.match(messages(open(data))[0], /^error 2\d: .* no primitive type/, `${type}`);
    }
  });

  it("takes a stream at the start of a cut byte[] for that array's content, and one further in for the next stream", () => {
    const inner = fixture('nrbf/class-a.bin');
    const cutWith = (before: number[]) => open(bytesOf(stream().u8(15).i32(1, 5000).u8(2).bytes(), before, inner));
    assert.deepEqual([facts(cutWith([])).streams, facts(cutWith([1, 2, 3])).streams], [1, 2]);
  });
});
