import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { endOf } from '../../src/bytes/span';
import { facts, nodes, open, PUBLIC_FILES } from '../support/files';
import { assertTiles } from '../support/invariants';

const KEYS = {
  nrbf: ['streams', 'rootType', 'instances', 'strings', 'arrays'],
  mp3: ['sampleRate', 'channels', 'mpegVersion', 'layer', 'audioFrames', 'firstAudioFrameOffset', 'title', 'artist'],
};

/** The listed 19 counts the Info frame: mp3val finds 19 frames with it, and the listed first audio frame comes after it. */
const CORRECTIONS: Record<string, object> = { 'junk-false-syncs.mp3': { audioFrames: 18 } };

describe("other people's files", () => {
  if (!PUBLIC_FILES) return void it('are not checked, since ../shared/public does not exist');
  for (const [format, keys] of Object.entries(KEYS)) {
    const folder = join(PUBLIC_FILES, format);
    for (const [name, listed] of Object.entries<object>(
      JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8')),
    )) {
      it(name, () => {
        const expected: Record<string, unknown> = { ...listed, ...CORRECTIONS[name] };
        const file = open(readFileSync(join(folder, name)));
        assertTiles(file);
        if ('truncatedAt' in expected) return assert.equal(file.content.problems()[0].severity, 'error');
        if (expected.streams === 0 || /^(not-mp3|empty)/.test(name))
          return assert.notEqual(file.content.decoding?.format, format);
        for (const key of keys.filter((key) => key in expected)) assert.deepEqual(facts(file)[key], expected[key], key);
      });
    }
  }

  const folder = join(PUBLIC_FILES, 'strings');
  type Listed = { strings: [offset: number, end: number, text: unknown][]; opaque: [number, number][] };
  for (const [name, { strings, opaque }] of Object.entries<Listed>(
    JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8')),
  )) {
    it(`finds nine in ten strings of ${name} with their prefixes, and hardly another`, () => {
      const found = nodes(open(readFileSync(join(folder, name)), { format: 'strings' })).filter(
        (node) =>
          node.name.startsWith('String ') && !opaque.some(([from, to]) => from < endOf(node) && endOf(node) <= to),
      );
      const right = found.filter((node) =>
        strings.some(([offset, end]) => offset === node.offset && endOf(node) - end <= 1 && endOf(node) >= end),
      );
      assert.ok(
        right.length >= 0.9 * strings.length && right.length >= 0.95 * found.length,
        `${right.length} of ${found.length}`,
      );
    });
  }
});
