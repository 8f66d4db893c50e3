import assert from 'node:assert/strict';
import type { ExportRequest } from '../../src/data/export';
import { shownValue } from '../../src/decode/node';
import { walk } from '../../src/decode/walk';
import type { BinaryDocument } from '../../src/document/document';
import { asText, exported, facts, fixture, open, rawBytes } from './files';
import { assertTiles } from './invariants';

/** What a command should give for a file, as a `cases.json` lists it. */
export interface Case {
  file: string;
  run: string[];
  json?: object[];
  has?: string[];
  lacks?: string[];
  exit?: number;
  complains?: boolean;
  warns?: boolean;
  warnsAt?: number;
  mp3?: object;
  startsHex?: string;
  endsHex?: string;
  against?: string;
  changedLines?: number;
}

function exportRequest(flags: string[]): ExportRequest {
  const form = (['csv', 'raw', 'plain'] as const).find((name) => flags.includes(`--${name}`));
  return { form, compact: true, path: flags.includes('--path') ? flags[flags.indexOf('--path') + 1] : undefined };
}

/** The lines that only one of two texts has, which no diff can show in fewer. */
export function unmatchedLines(first: string, second: string): string[] {
  const surplus = new Map<string, number>();
  for (const line of first.split('\n')) surplus.set(line, (surplus.get(line) ?? 0) + 1);
  for (const line of second.split('\n')) surplus.set(line, (surplus.get(line) ?? 0) - 1);
  return [...surplus].flatMap(([line, times]) => Array<string>(Math.abs(times)).fill(line.trim()));
}

const OUTPUTS: Record<string, (file: BinaryDocument, flags: string[]) => string> = {
  export: (file, flags) =>
    flags.includes('--raw') ? rawBytes(file).toString('hex') : exported(file, exportRequest(flags)),
  text: (file) => asText(file),
  info: ({ content }) =>
    [
      [...content.wrappers, content.decoding!.title].join(' › '),
      ...content.problems().map(({ message }) => message),
    ].join('\n'),
  dump: ({ content }) =>
    [...walk(content.nodesOf(content.innermost), { enters: (_, depth) => depth < 2 })]
      .map(({ node }) => `${node.name} ${shownValue(node)}`)
      .join('\n'),
};

/** The patterns open with their flags, as Python's do. */
export function pattern(text: string): RegExp {
  const [, flags = '', source] = /^(?:\(\?(\w)\))?([^]*)$/.exec(text)!;
  const plain = source.replace('\\A', '^').replace('\\Z', '$').replace('(?i:', '(?:');
  return new RegExp(plain, source.includes('(?i:') ? 'i' : flags);
}

export function itHoldsCases(folder: string): void {
  for (const one of JSON.parse(fixture(`${folder}/cases.json`).toString()) as Case[]) {
    it(`${one.run.join(' ')} ${one.file}`, () => {
      const file = open(`${folder}/${one.file}`);
      const output = OUTPUTS[one.run[0]](file, one.run);
      const problems = file.content.problems();
      assertTiles(file);
      for (const text of one.has ?? []) assert.match(output, pattern(text));
      for (const text of one.lacks ?? []) assert.doesNotMatch(output, pattern(text));
      const untyped = (line: string) => JSON.parse(line, (key, value) => (key === '$type' ? undefined : value));
      if (one.json) assert.deepEqual(output.split('\n').map(untyped), one.json);
      if (one.startsHex) assert.ok(output.startsWith(one.startsHex) && output.endsWith(one.endsHex!));
      if (one.against) {
        const { length } = unmatchedLines(output, asText(open(`${folder}/${one.against}`)));
        assert.ok(length > 0 && length <= one.changedLines!, `${length} lines differ`);
      }
      if (one.warns !== undefined) assert.equal(problems.length > 0, one.warns);
      if (one.warnsAt !== undefined) assert.equal(problems[0].offset, one.warnsAt);
      for (const [key, value] of Object.entries(one.mp3 ?? {})) assert.equal(facts(file)[key], value);
    });
  }
}
