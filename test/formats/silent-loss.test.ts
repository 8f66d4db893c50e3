import assert from 'node:assert/strict';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { finish } from '../../src/bytes/task';
import { storedColumns } from '../../src/decode/wrappers/archives/sqlite-columns';
import { openFile } from '../../src/node/file-source';
import { bytesOf, fixture, FIXTURES, innermost, messages, open, plain } from '../support/files';
import { assertTiles } from '../support/invariants';
import { NrbfWriter } from '../support/nrbf-writer';

function problemsOf(input: Parameters<typeof open>[0]): string {
  const file = open(input);
  finish(file.checkData());
  assertTiles(file);
  return messages(file).join('\n');
}

const zeroed = (bytes: Buffer, from: number, to?: number) => Buffer.from(bytes).fill(0, from, to);

describe('a zero-filled file', () => {
  const numbers = Array.from({ length: 400 }, (_, i) => 0x01010101 + 0x100 * i * 2);
  const array = new NrbfWriter()
    .header()
    .u8(15)
    .i32(1, numbers.length)
    .u8(8)
    .i32(...numbers)
    .end();

  it('names where the zeros start, and has the values from there as lost', () => {
    const file = open(zeroed(array, 27 + 4 * 10 + 1));
    assert.match(messages(file).join(), /^error 68: Zero-filled from here to the end, 1,560 bytes\..*BinaryHeader"\.$/);
    assert.deepEqual(JSON.parse(plain(file)), [
      ...numbers.slice(0, 10),
      { $missing: 'the stream stops before 390 more items' },
    ]);
  });

  it('gives no value that the whole file lacks, wherever the zeros start', () => {
    const save = fixture('nrbf/game-save.dat');
    const whole = JSON.parse(plain(open(save)));
    for (let from = 400; from < save.length - 20; from += 23) {
      const file = open(zeroed(save, from));
      assertTiles(file);
      assert.match(messages(file).join(), /Zero-filled from here to the end/, `from ${from}`);
      for (const [i, player] of Object.entries<typeof whole>(JSON.parse(plain(file)).Players ?? {}))
        if (typeof player.Position?.Z === 'number') assert.equal(player.Position.Z, whole.Players[i].Position.Z);
    }
  });

  it('is known when it is all zeros, has lost a sector, or is compressed', () => {
    const save = fixture('nrbf/game-save.dat');
    assert.match(problemsOf(Buffer.alloc(329)), /^warning 0: All of the 329 bytes are zeros/);
    assert.match(problemsOf(zeroed(save, 2048, 2560)), /Zero-filled from here on, for 51\d bytes/);
    const packed = zeroed(gzipSync(save), 1500);
    assert.match(problemsOf(packed), /^error 1500: Zero-filled from here to the end/);
    const rest = innermost(open(packed));
    assert.deepEqual(rest, save.subarray(0, rest.length));
  });

  it('is not what a file that is cut among zeros of its own is called', () => {
    const zeros = bytesOf(new NrbfWriter().header().u8(15).i32(1, 4000).u8(2).bytes(), new Uint8Array(2000));
    assert.doesNotMatch(problemsOf(zeros), /Zero-filled/);
  });
});

describe('what a container declares', () => {
  it('is named where a .resx has it as SOAP, or damaged', () => {
    assert.match(
      problemsOf('faults/soap-in.resx'),
      /^warning \d+: The resource "\S+" is left out: it is stored as SOAP/,
    );
    assert.match(
      problemsOf('faults/lost-character.resx'),
      /^error \d+: .* is lost: its base64 has lost or gained a character/,
    );
    assert.match(plain(open('faults/lost-character.resx')), /\$missing/);
    const text = fixture('known/form.resx').toString();
    for (const start of ['AAEAAAD/', 'iVBORw0K'])
      for (const at of [text.indexOf(start) + 2, text.indexOf(start) + 40])
        assert.match(problemsOf(Buffer.from(text.slice(0, at) + text.slice(at + 1))), /^error .*lost or gained/m);
    assert.match(problemsOf(Buffer.from(text.replace('AAEAAAD/', 'QUJDREVG'))), /^error /);
  });

  it('is named where a .resources has it as a string, or has lost it', () => {
    const whole = fixture('faults/pictures.resources');
    assert.match(problemsOf(whole), /^warning \d+: The data leaves out .*: "Title"\.$/);
    assert.match(problemsOf(whole.subarray(0, -20)), /The resource "save" is lost/);
    assert.match(problemsOf(whole.subarray(0, 300)), /The table of resources is damaged/);
  });

  it('is doubted where a log or a journal lies beside a database', () => {
    const onDisk = (name: string) => problemsOf(openFile(join(FIXTURES, 'faults', name)));
    assert.match(onDisk('live.db'), /A write-ahead log \(-wal\) of .* lies beside/);
    assert.match(onDisk('crashed.db'), /A hot journal/);
    assert.deepEqual([problemsOf('faults/crashed.db'), onDisk('without-rowid.db')], ['', '']);
  });

  it('has the columns of its key first in a table WITHOUT ROWID', () => {
    const columns = '(a int, "B b" text default (1), c blob, CONSTRAINT k PRIMARY KEY (C desc, "b b", c))';
    assert.deepEqual(storedColumns(`CREATE TABLE t ${columns} WITHOUT ROWID`), ['c', 'B b', 'a']);
    assert.deepEqual(storedColumns(`CREATE TABLE t ${columns}`), ['a', 'B b', 'c']);
  });
});

describe('a hex dump whose text column disagrees', () => {
  const bytes = fixture('nrbf/class-a.bin');
  const lines = Array.from({ length: Math.ceil(bytes.length / 16) }, (_, i) => {
    const data = bytes.subarray(16 * i, 16 * i + 16);
    const digits = data.toString('hex').replace(/.{4}(?!$)/g, '$& ');
    return `${(16 * i).toString(16).padStart(8, '0')}: ${digits.padEnd(39)}  ${data.toString('latin1').replace(/[^ -~]/g, '.')}\n`;
  });

  it('has a warning at that line, wherever it is', () => {
    assert.equal(problemsOf(Buffer.from(lines.join(''))), '');
    for (const line of lines.keys()) {
      const changed = lines.with(
        line,
        lines[line].replace(/.\n$/, (end) => (end[0] === 'Q' ? 'R\n' : 'Q\n')),
      );
      const file = open(Buffer.from(changed.join('')));
      assert.match(
        messages(file).join(),
        new RegExp(`^warning ${68 * line}: In this line the text column shows other bytes`),
      );
      assert.deepEqual(innermost(file), bytes);
    }
  });
});
