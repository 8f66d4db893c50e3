import assert from 'node:assert/strict';
import { createCipheriv } from 'node:crypto';
import { constants, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { Bytes } from '../../src/bytes/bytes';
import { inflateWhole } from '../../src/decode/wrappers/inflate';
import {
  bytesOf,
  exported,
  facts,
  fixture,
  fixtureNames,
  innermost,
  messages,
  nodes,
  noise,
  open,
} from '../support/files';
import { assertTiles } from '../support/invariants';
import { AUDIO } from '../support/tags';

const save = fixture('nrbf/game-save.dat');
const small = fixture('nrbf/class-a.bin');
const base64 = (data: Buffer) => Buffer.from(data.toString('base64'));
const inLines = (text: string, end = '\r\n') => text.replace(/.{76}/g, `$&${end}`);

describe('wrappers', () => {
  const expected = exported(open(save));
  for (const name of fixtureNames('nrbf', /^wrapped/))
    it(`finds the save in ${name}`, () => assert.equal(exported(open(name)), expected));

  const spellings: [string, Buffer | string, string[]][] = [
    ['zlib', deflateSync(save), ['zlib']],
    ['two gzip members', bytesOf(gzipSync(save.subarray(0, 5000)), gzipSync(save.subarray(5000))), ['gzip']],
    ["gzip behind a program's header", bytesOf('SAVE', [1, 0, 0, 0], gzipSync(save)), ['gzip']],
    [
      'base64 of hex of deflate',
      base64(Buffer.from(deflateRawSync(save).toString('hex'))),
      ['base64', 'hex', 'deflate'],
    ],
    ['base64 with a byte-order mark and lone CRs', `\ufeff${inLines(save.toString('base64'), '\r')}`, ['base64']],
    ['base64 in UTF-16BE with no mark', Buffer.from(inLines(save.toString('base64')), 'utf16le').swap16(), ['base64']],
    ['URL-safe base64 in quotes', `"${save.toString('base64url')}"\n`, ['base64']],
    [
      "BitConverter's hex",
      save
        .toString('hex')
        .toUpperCase()
        .replace(/..(?!$)/g, '$&-'),
      ['hex'],
    ],
    [
      'base64 in XML with entities',
      `<a><b>${inLines(save.toString('base64'), '&#xD;&#xA;')}</b></a>`,
      ['base64-in-xml'],
    ],
    [
      'gzip in JSON with escapes',
      JSON.stringify({ state: gzipSync(save).toString('base64') })
        .replaceAll('+', '\\u002B')
        .replaceAll('/', '\\/'),
      ['base64-in-text', 'gzip'],
    ],
  ];
  for (const [name, data, wrappers] of spellings) {
    it(`takes off ${name}`, () => {
      const file = open(Buffer.from(data));
      assert.deepEqual([file.content.wrappers, messages(file), exported(file)], [wrappers, [], expected]);
      assertTiles(file);
    });
  }

  it('names the entries of a .resx file, and keeps a cut one from spoiling the next', () => {
    const entry = (name: string, data: Buffer) =>
      `<data name="${name}" mimetype="x">\n <value>\n  ${inLines(data.toString('base64'), '\n  ')}\n</value></data>`;
    const file = open(Buffer.from(`<root>${entry('cut', small.subarray(0, 170))}${entry('größe', small)}</root>`));
    assert.deepEqual(
      nodes(file)
        .filter((node) => node.opens && node.shown)
        .map((node) => node.name)
        .slice(0, 2),
      ['cut', 'größe'],
    );
    assert.equal(exported(file).split('\n')[1], exported(open(small)));
    assert.deepEqual(
      file.content.problems().map(({ layer, offset }) => [layer, offset]),
      [[1, 169]],
    );
  });

  it("ends each value at its row in a query's result", () => {
    for (const spell of [
      (data: Buffer) => data.toString('base64'),
      (data: Buffer) => `0x${data.toString('hex')}`,
      (data: Buffer) => `\\x${data.toString('hex')}`,
    ]) {
      const file = open(
        Buffer.from(`id\tdata\n${[1, 2, 3].map((id) => `${id}\t${spell(small)}\n`).join('')}(3 rows)\n`),
      );
      assert.deepEqual([facts(file).streams, file.content.bytes.length], [3, 3 * small.length]);
    }
  });

  it('unwraps other formats too, and leaves ordinary text alone', () => {
    assert.equal(facts(open(gzipSync(AUDIO))).audioFrames, 8);
    for (const text of [
      'apple\nbanana\ncherry\n'.repeat(9),
      '12345678\n'.repeat(40),
      `${'da39a3ee5e6b4b0d3255bfef95601890afd80709\n'.repeat(5)}`,
    ]) {
      const { content } = open(Buffer.from(text));
      assert.deepEqual([content.wrappers, content.decoding?.format], [[], 'text']);
    }
    assert.deepEqual([...open(Buffer.from('AAEC'), { isEncodedText: true }).content.bytes.slice(0, 9)], [0xaa, 0xec]);
  });

  it('inflates whatever zlib deflates', () => {
    const content = fc
      .array(fc.tuple(fc.uint8Array({ maxLength: 40 }), fc.nat(3000)), { maxLength: 12 })
      .map((runs) => bytesOf(...runs.map(([run, times]) => Buffer.from(run).toString('latin1').repeat(times))));
    const options = fc.record({
      level: fc.nat(9),
      strategy: fc.constantFrom(
        constants.Z_DEFAULT_STRATEGY,
        constants.Z_FIXED,
        constants.Z_HUFFMAN_ONLY,
        constants.Z_RLE,
      ),
    });
    fc.assert(
      fc.property(content, fc.nat(200_000), options, (runs, random, how) => {
        const data = bytesOf(runs, noise(random));
        const packed = deflateRawSync(data, how);
        const { data: unpacked, damage } = inflateWhole(Bytes.of(packed), 0, packed.length, Infinity);
        assert.ok(!damage && data.equals(unpacked));
      }),
      { seed: 2, numRuns: 60 },
    );
  });

  it('shows what came out before the damage, and where that is', () => {
    const packed = gzipSync(save);
    const cut = open(packed.subarray(0, 2000));
    assert.match(messages(cut)[0], /^error 2000: Cut short: the compressed data/);
    assert.equal(facts(cut).rootType, 'Demo.Save');
    packed[packed.length - 8] ^= 1;
    assert.match(messages(open(packed))[0], new RegExp(`^error ${packed.length - 8}: The CRC-32`));
    assert.match(
      messages(open(bytesOf(base64(save).subarray(0, 400), '*', base64(save).subarray(400))))[0],
      /^error 400: "\*" is not a base64 digit/,
    );
  });

  it('refuses content that expands too far, and too many wrappers', () => {
    const bomb = bytesOf(...new Array(40).fill(gzipSync(Buffer.alloc(1 << 24))));
    const counting = {
      length: 0,
      append: (chunk: Uint8Array) => void (counting.length += chunk.length),
      readInto: (target: Uint8Array) => void target.fill(0),
      dispose() {},
    };
    assert.match(
      messages(open(bomb, { format: 'unknown', createStore: () => counting }))[0],
      /^error .*Refused.*512 MiB and 100 times/,
    );
    assert.ok(counting.length <= 2 ** 29);
    const onion = Array.from({ length: 9 }).reduce((data: Buffer) => gzipSync(data), small);
    assert.ok(messages(open(onion)).some((message) => message.includes('8 is the limit')));
  });

  it('calls encrypted data so, inside base64 too', () => {
    const cipher = createCipheriv('aes-128-cbc', noise(16), noise(16, 2));
    const encrypted = bytesOf(cipher.update(save), cipher.final());
    for (const data of [encrypted, base64(encrypted)])
      assert.match(messages(open(data))[0], /looks encrypted.*multiple of 16/);
  });

  it('finds a stream under base64, deflate and base64 again, none of which has a signature', () => {
    const stream = fixture('nrbf/game-save.dat');
    const packed = deflateRawSync(Buffer.from(stream.toString('base64'))).toString('base64');
    assert.deepEqual(innermost(open(Buffer.from(packed))), stream);
  });
});
