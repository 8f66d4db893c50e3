import assert from 'node:assert/strict';
import { deflateRawSync, gzipSync } from 'node:zlib';
import type { BinaryDocument } from '../../src/document/document';
import type { NrbfFile } from '../../src/formats/nrbf/records/nrbf-file';
import { itHoldsCases } from '../support/cases';
import {
  bytesOf,
  exported,
  fixture,
  fixtureNames,
  innermost,
  messages,
  noise,
  open,
  streamNames,
} from '../support/files';
import { assertTiles } from '../support/invariants';
import { NrbfWriter } from '../support/nrbf-writer';

const small = fixture('nrbf/class-a.bin');
const save = fixture('nrbf/game-save.dat');
/** A stream with every value of a byte in it, each also after a zero. */
const everyByte = bytesOf(
  new NrbfWriter().header().u8(15).i32(1, 512).u8(2).bytes(),
  Array.from({ length: 512 }, (_, i) => (i % 2 ? i >> 1 : 0)),
  [11],
);
const hex = (byte: number) => byte.toString(16).padStart(2, '0');
const chunks = <T extends string | Buffer>(all: T, width: number) =>
  Array.from({ length: Math.ceil(all.length / width) }, (_, i) => all.slice(i * width, (i + 1) * width) as T);
const column = (row: Buffer) => row.toString('latin1').replace(/[^ -~]/g, '.');
const dump = (data: Buffer, line: (offset: number, pairs: string[], text: string) => string) =>
  chunks(data, 16)
    .map((row, i) => line(i * 16, [...row].map(hex), column(row)))
    .join('\r\n');
const at = (offset: number, width: number) => offset.toString(16).padStart(width, '0');
const xxd = (data: Buffer) =>
  dump(data, (offset, pairs, text) => `${at(offset, 8)}: ${pairs.join(' ').padEnd(48)} ${text}`);
const openText = (text: string, options = {}) => open(Buffer.from(text), options);
const MYSQL: Record<number, string> = { 0: '\\0', 10: '\\n', 13: '\\r', 26: '\\Z', 34: '\\"', 39: "\\'", 92: '\\\\' };

const SPELLINGS: Record<string, (data: Buffer) => string | Buffer> = {
  "a debugger's memory window": (data) =>
    dump(data, (offset, pairs, text) => `0x${at(0x21a4f3c + offset, 16)}  ${pairs.join(' ').padEnd(48)} ${text}`),
  "WinDbg's db": (data) =>
    dump(data, (offset, pairs, text) => {
      const bytes = [pairs.slice(0, 8), pairs.slice(8)].map((half) => half.join(' ')).filter(Boolean);
      return `00000000\`${at(0x12ff60 + offset, 8)}  ${bytes.join('-').padEnd(47)}  ${text}`;
    }),
  'a dump whose spaces a web page has collapsed': (data) => xxd(data).replace(/ +/g, ' '),
  'a dump after a prompt, in UTF-16': (data) =>
    Buffer.from(`\ufeffPS> dump save.dat\r\n\r\n${xxd(data)}\r\nPS> `, 'utf16le'),
  'a dump in a log': (data) => xxd(data).replace(/^(?=\d)/gm, '2024-01-01 12:00:01 DEBUG '),
  'a C array in octal': (data) => `char b[] = { ${[...data].map((byte) => `0${byte.toString(8)}`).join(', ')} };`,
  'raw bytes in a POST body': (data) => `a=1&state=${[...data].map((byte) => `%${hex(byte)}`).join('')}&b=2`,
  'base64 in JSON in JSON': (data) =>
    JSON.stringify({ body: `{"v":"${chunks(data.toString('base64'), 76).join('\\n').replaceAll('+', '\\u002B')}"}` }),
  'hex in an SQL literal': (data) => `INSERT INTO t VALUES (E'\\\\x${data.toString('hex')}');`,
  'a Java array': (data) => `byte[] b = { ${[...new Int8Array(data)].join(', ')} };`,
  'a C# array with casts and comments': (data) =>
    `var b = new[] {\n${chunks(data, 12)
      .map((row, i) => `  ${[...row].map((byte) => `(byte)0x${byte.toString(16)}`).join(', ')}, // row ${i}\n`)
      .join('')}};`,
  'a Visual Basic array': (data) => `Dim b = {${[...data].map((byte) => `&H${hex(byte).toUpperCase()}`).join(', ')}}`,
  "Node's Buffer as JSON": (data) => JSON.stringify({ id: [1, 2, 3], state: data }, null, 2),
  'a number on each line, as PowerShell prints bytes': (data) => `${[...data].join('\r\n')}\r\n`,
  "PostgreSQL's escape format": (data) =>
    ` data\n------\n ${[...data].map((byte) => (byte === 92 ? '\\\\' : byte < 32 || byte > 126 ? `\\${byte.toString(8).padStart(3, '0')}` : String.fromCharCode(byte))).join('')}\n(1 row)\n`,
  'a MySQL dump': (data) =>
    bytesOf(
      `INSERT INTO t VALUES (1,'it\\'s',_binary '`,
      [...data].map((byte) => MYSQL[byte] ?? String.fromCharCode(byte)).join(''),
      "');\n",
    ),
  'a JSON string of escapes': (data) => `{"v":"${[...data].map((byte) => `\\u00${hex(byte)}`).join('')}"}`,
  'base64 joined in Visual Basic': (data) => `s = "${chunks(data.toString('base64'), 50).join('" & _\r\n  "')}"`,
  "base64 in the middle column of psql's table": (data) =>
    ` id | encode | n\n----+--------+---\n${chunks(data.toString('base64'), 76)
      .map((line, i, all) => `  ${i ? ' ' : 1} | ${line.padEnd(76)}${i < all.length - 1 ? '+' : ' '}| ${i ? '' : 7}\n`)
      .join('')}(1 row)\n`,
  "psql's base64 with no heading": (data) => ` ${chunks(data.toString('base64'), 76).join('+\n ')}\n`,
  'base64 as the first column of CSV': (data) => `${data.toString('base64')},7,x\n`,
  'deflate in an attribute': (data) => `<a b="c" state="${deflateRawSync(data).toString('base64')}"/>`,
};

describe('data as people paste it', () => {
  itHoldsCases('pasted');

  for (const name of fixtureNames('containers', /\.dump$/)) {
    it(`reads ${name}`, () => {
      const file = open(name);
      assert.deepEqual(innermost(file), fixture('containers/dumped.bin'));
      assertTiles(file);
    });
  }

  for (const [name, spell] of Object.entries(SPELLINGS)) {
    it(`reads ${name}`, () => {
      for (const data of [everyByte, small, save]) {
        const file = open(Buffer.from(spell(data)));
        assert.deepEqual([innermost(file), messages(file)], [data, []]);
        assertTiles(file);
      }
    });
  }

  it('does not take the text of a short last line for hex', () => {
    const data = bytesOf(noise(32), 'ab');
    assert.deepEqual(innermost(openText(xxd(data).replace(/ +/g, ' '))), data);
  });

  it('reads a dump or a literal of any bytes, but not any list of numbers', () => {
    const data = noise(60);
    for (const text of [
      xxd(data),
      `new byte[] { ${data.join(', ')} }`,
      `b'\\x00${[...data].map((byte) => `\\x${hex(byte)}`).join('')}'`,
    ])
      assert.deepEqual(innermost(openText(text)).subarray(-60), data);
    const list = `[${data.join(', ')}]`;
    assert.equal(openText(list).content.decoding?.format, 'text');
    assert.deepEqual(innermost(openText(list, { isEncodedText: true })), data);
  });

  it('stops at a cell of od that is no byte', () => {
    const text = fixture('containers/od-characters.dump')
      .toString()
      .replace(/(0000140.*?) {2}\\0/, '$1  \\q');
    assert.match(messages(openText(text))[0], /^error/);
  });

  it('says where a dump has lost lines, and where a number is no byte', () => {
    const lines = xxd(small).split('\r\n');
    const lacking = openText(lines.toSpliced(5, 1).join('\n'));
    assert.match(messages(lacking)[0], /^error \d+: Lines are missing: the dump goes on at 0x60, not at 0x50/);
    assert.match(messages(openText(`[${small.subarray(0, 100).join(',')},300,1]`))[0], /^error \d+: "300" is no byte/);
  });

  it('finds a stream far inside a large value', () => {
    const value = bytesOf(noise(200_001), small, noise(50)).toString('base64');
    assert.equal(exported(openText(`a=1&state=${encodeURIComponent(value)}&b=2`)), exported(open(small)));
  });

  it('unwraps each value in its own way, and keeps its name', () => {
    const values = {
      plain: small,
      packed: gzipSync(small),
      twice: Buffer.from(small.toString('base64')),
      other: noise(99),
    };
    const file = openText(
      JSON.stringify(values, (key, value) => (key ? values[key as 'plain'].toString('base64') : value)),
    );
    assert.deepEqual([streamNames(file), messages(file)], [['plain', 'packed', 'twice'], []]);
    assert.deepEqual(file.content.wrappers, ['base64-in-text', 'gzip+base64']);
    assertTiles(file);
  });

  it('finds the shortest values, and one after the words of a log', () => {
    const tiny = new NrbfWriter().header().u8(6).i32(1).text('ok').u8(11).bytes();
    const short = openText(JSON.stringify({ a: deflateRawSync(tiny).toString('base64'), b: tiny.toString('hex') }));
    assert.deepEqual(streamNames(short), ['a', 'b']);
    const log = openText(`${small.toString('base64')}\nINFO hello there\n${small.toString('base64')}\n`);
    assert.deepEqual([innermost(log), messages(log)], [bytesOf(small, small), []]);
  });

  it('names a spoilt value beside a sound one', () => {
    const file = openText(
      JSON.stringify({ good: small.toString('base64'), bad: Buffer.from(small.toString()).toString('base64') }),
    );
    assert.match(messages(file)[0], /^error \d+: bad: This is an NRBF stream that was handled as text/);
  });

  it('leaves tables of numbers in source code and reports alone', () => {
    const rows = Array.from({ length: 40 }, (_, i) => `${String(4 * (i + 1)).padStart(6, '0')}  12 33 05 4${i % 9}\n`);
    for (const text of [`const chars = [${noise(40).join(', ')}, 268, 7000];`, rows.join('')])
      assert.deepEqual(openText(text).content.wrappers, []);
  });

  it('reads XML as XML', () => {
    const value = `<value>${small.toString('base64')}</value>`;
    const file = openText(
      `<?xml version="1.0"?><root><!-- <data name="old">${value}</data> --><?note ${value} ?>
       <data type="a > b" name='R&amp;D &#x263A; &lt;1&gt;'><comment>x</comment>${value}</data>
       <Blob><![CDATA[${small.toString('base64')}]]></Blob><add key="k" value="${small.toString('base64')}"/></root>`,
    );
    assert.deepEqual(streamNames(file), ['R&D ☺ <1>', 'Blob', 'k']);
  });

  it('drops a wrapper that decodes only a sliver', () => {
    const { content } = openText(`${noise(3600).toString('base64')}. ${'And then a long story follows. '.repeat(900)}`);
    assert.deepEqual([content.wrappers, content.decoding?.format], [[], 'text']);
  });
});

describe('a stream that was handled as text', () => {
  const decodedAs = (page: string) => new TextDecoder(page).decode(everyByte);
  const title = (file: BinaryDocument) => file.content.decoding!.title;

  it('is undone where every byte became one character', () => {
    const latin1 = everyByte.toString('latin1');
    const twice = Buffer.from(Buffer.from(latin1).toString('latin1'));
    for (const data of [
      Buffer.from(`\ufeff${latin1}`),
      Buffer.from(latin1, 'utf16le'),
      Buffer.from(decodedAs('windows-1251')),
      twice,
    ]) {
      const file = open(data);
      assert.deepEqual(innermost(file), everyByte);
      assert.match(messages(file)[0], /^warning 0: These bytes were read as .* text and saved as UTF-/);
      assertTiles(file);
    }
  });

  it('is named where bytes were lost', () => {
    for (const [data, loss] of [
      [Buffer.from(save.toString()), /have become U\+FFFD/],
      [Buffer.from(`\ufeff${save.toString()}`, 'utf16le'), /have become U\+FFFD/],
      [Buffer.from(save.toString().replaceAll('\ufffd', '')), /have been dropped/],
      [Buffer.from(save.map((byte) => byte || 0x20)), /zeros have become spaces/],
    ] as const) {
      const file = open(data);
      assert.equal(title(file), 'NRBF, spoilt as text');
      assert.match(messages(file)[0], loss);
    }
  });

  it('is an error in ASCII, though it reads to its end', () => {
    const file = open(small.map((byte) => (byte > 127 ? 0x3f : byte)));
    assert.equal((file.content.decoding as NrbfFile).facts().rootType, 'Demo.A');
    assert.match(messages(file).join(), /^error 5: This stream was handled as ASCII text/);
  });

  it('is suspected where every line feed has gained a return', () => {
    const converted = bytesOf(save.toString('latin1').replaceAll('\n', '\r\n'));
    assert.match(messages(open(converted)).join(), /transfer in text mode/);
    assert.doesNotMatch(messages(open(save.subarray(0, 5000))).join(), /text mode/);
  });

  it('looks like NRBF without its first bytes', () => {
    for (const lost of [1, 4, 17, 100]) {
      const file = open(save.subarray(lost));
      assert.deepEqual([title(file), file.content.decoding!.guess?.strength], ['Looks like NRBF', 'fair']);
      assert.match(messages(file)[0], /^error 0: .*lost its first bytes/);
    }
  });
});
