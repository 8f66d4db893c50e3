import assert from 'node:assert/strict';
import { loadReader, openAs } from '../support/csharp';
import { asText, plain, table } from '../support/files';

describe('a constant in a layout', () => {
  before(loadReader);

  it('has the value that the C# compiler gives it', () => {
    const values = table('csharp/constants.tsv');
    assert.ok(values.length > 20);
    for (const [expression, value] of values) {
      const source = `class A { E e; } enum E : long { Hit = unchecked((long)(${expression})) }
        class K { public const long One = 1; public const byte Small = 200; } enum B : byte { X = 255 }`;
      const bytes = Buffer.alloc(8);
      bytes.writeBigInt64LE(BigInt(value));
      assert.match(asText(openAs(bytes, source)), /Hit/, expression);
    }
  });

  it('is found in a base class, around its type and through using static', () => {
    const limits = 'namespace N { class Base { public const int Size = 2; } class Limits : Base { } }';
    for (const source of [
      'class A : N.Limits { [Count(Size)] byte[] b; }',
      'class A { [Count(N.Limits.Size)] byte[] b; }',
      'using L = N.Limits; class A { [Count(L.Size)] byte[] b; }',
      'using static N.Base; class A { [Count(Size)] byte[] b; }',
      'global using static N.Base; class A { [Count(Size)] byte[] b; }',
      'class A { I i; class I { [Count(Size)] byte[] b; } const int Size = 2; }',
    ])
      assert.match(plain(openAs(Buffer.from([1, 2]), `${source} ${limits}`, 'A')), /"b":"AQI="/, source);
  });
});
