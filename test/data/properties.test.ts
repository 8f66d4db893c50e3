import assert from 'node:assert/strict';
import fc from 'fast-check';
import { finish } from '../../src/bytes/task';
import { memberStep } from '../../src/data/steps';
import { csharpOf } from '../../src/document/csharp-of';
import { asNamePart, suffixFromPath } from '../../src/extension/file-names';
import { reportAsMarkdown } from '../../src/size/markdown';
import { loadReader, reader } from '../support/csharp';
import { damaged } from '../support/damaged';
import { exported, open, plain, sizeOf } from '../support/files';
import { askByText } from '../support/invariants';
import { NrbfWriter } from '../support/nrbf-writer';
import { TYPED } from '../support/typed';

// prettier-ignore
const PIECES = [
  '=', '+', '-', '@', '"', ',', ';', '\t', '\r', '\n', ' ', '\\', '/', '..', ':', '*/', '//', '}', '{', '|', '`', '```', '<b>', '[a](b)',
  'http://', '\u2028', '\u202e', '\0', 'é', '🎵', 'class', 'a', '1', '.', ']', '$ref',
];
const hostile = fc.string({ unit: fc.constantFrom(...PIECES), minLength: 1, maxLength: 6 });

/** Forty objects of the class `type`, each with `text` in the member `member`. */
function rows(type: string, member: string, text: string): Buffer {
  const writer = new NrbfWriter().header().classArray(1, 40, type);
  for (let i = 0; i < 40; i++) writer.reference(2 + i);
  for (let i = 0; i < 40; i++)
    (i === 0 ? writer.systemClass(2, type, [[member, 'string']]) : writer.sameClass(2 + i, 2)).string(100 + i, text);
  return writer.end();
}

/** By RFC 4180, for one column. */
function cellsOf(csv: string): string[] {
  const records = [...`${csv}\r\n`.matchAll(/(?:"((?:[^"]|"")*)"|([^",\r\n]*))\r\n/gy)];
  assert.equal(records.map(([whole]) => whole).join(''), `${csv}\r\n`);
  return records.map(([, quoted, bare]) => quoted?.replaceAll('""', '"') ?? bare);
}

describe('text from a file', () => {
  before(loadReader);
  const holds = (check: (type: string, member: string, text: string) => void) =>
    fc.assert(fc.property(hostile, hostile, hostile, check), { seed: 9, numRuns: 150 });

  it('is one cell in CSV, and no formula', () =>
    holds((type, member, text) => {
      const cells = cellsOf(exported(open(rows(type, member, text)), { form: 'csv' }));
      assert.deepEqual([cells.length, cells[40].replace(/^'/, '')], [41, text]);
      for (const cell of cells) assert.doesNotMatch(cell, /^\s*[=+\-@]|^[\t\r]/);
    }));

  it('is one class with one member in C#', () =>
    holds((type, member, text) => {
      const { types, brokenLines } = reader.read('A.cs', finish(csharpOf(open(rows(type, member, text)))).source!);
      assert.deepEqual([...brokenLines, ...types.flatMap((one) => one.brokenLines)], []);
      assert.deepEqual(types.map(({ members }) => members.length).sort(), [0, 1]);
    }));

  it('makes no link, tag, fence or cell in Markdown', () =>
    holds((type, member, text) => {
      const blocks = reportAsMarkdown(sizeOf(open(rows(type, member, text))), text).split('\n\n');
      for (const block of blocks) {
        const live = block.replace(/\\./g, '');
        if (block.startsWith('```csharp\n')) assert.match(block, /^```csharp\n[^`]*\n```$/);
        else assert.doesNotMatch(live, /[<>[\]`*]|:\/\/|[\u2028\u202e]/);
        if (block.startsWith('|')) assert.equal(new Set(live.split('\n').map((row) => row.split('|').length)).size, 1);
      }
    }));

  it("leads nowhere else in a file's name", () =>
    holds((type, member) => {
      for (const name of [asNamePart(type), suffixFromPath(`root${memberStep(member)}`, '.json')])
        assert.doesNotMatch(name, /[/\\:*?"<>|\p{Cc}\u202e]/u);
    }));

  it('is found again by the path that is copied for it', () =>
    holds((type, member, text) => {
      const file = open(rows(type, member, text));
      const [name] = Object.keys(JSON.parse(plain(file, '[3]'))).filter((key) => key !== '$type');
      assert.equal(JSON.parse(plain(file, `root[3]${memberStep(name)}`)), text);
    }));
});

describe('typed text', () => {
  const typed = fc.oneof(hostile, damaged(TYPED.map((text) => Buffer.from(text))).map(String));

  it('is refused beyond its limits', () => {
    const file = open('nrbf/game-save.dat');
    const filtered = (filter: string) => finish(file.data!.tables.describe({ path: 'Players', filter }, false));
    assert.throws(() => plain(file, 'a.'.repeat(25_000) + 'a'), /at most 50,000 characters/);
    assert.throws(() => plain(file, 'a.'.repeat(24_999) + 'a'), /root has no/);
    assert.throws(() => filtered('1'.repeat(1001)), /at most 1,000 characters/);
    assert.doesNotThrow(() => filtered('1'.repeat(1000)));
  });

  for (const name of ['nrbf/game-save.dat', 'data/dataset-binary.bin', 'mp3/crc.mp3']) {
    it(`gets an answer or a complaint, as a path and as a filter of ${name}`, () => {
      const file = open(name);
      fc.assert(
        fc.property(typed, (text) => askByText(file, text)),
        { seed: 10, numRuns: 300 },
      );
    });
  }
});
