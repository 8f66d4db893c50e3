import assert from 'node:assert/strict';
import { shownValue } from '../../src/decoders/node';
import { walk } from '../../src/decoders/walk';
import type { BinaryDocument } from '../../src/document/document';
import { exported, facts, fixture, open } from './files';
import { assertTiles } from './invariants';

/** What a command should give for a file, as a `cases.json` lists it. */
interface Case {
  file: string;
  run: string[];
  json?: object[];
  has?: string[];
  lacks?: string[];
  warns?: boolean;
  warnsAt?: number;
  mp3?: object;
}

const OUTPUTS: Record<string, (file: BinaryDocument) => string> = {
  export: (file) => exported(file),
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
function pattern(text: string): RegExp {
  const [, flags = '', source] = /^(?:\(\?(\w)\))?([^]*)$/.exec(text)!;
  return new RegExp(source, flags);
}

export function itHoldsCases(folder: string): void {
  for (const one of JSON.parse(fixture(`${folder}/cases.json`).toString()) as Case[]) {
    it(`${one.run[0]} ${one.file}`, () => {
      const file = open(`${folder}/${one.file}`);
      const output = OUTPUTS[one.run[0]](file);
      const problems = file.content.problems();
      assertTiles(file);
      for (const text of one.has ?? []) assert.match(output, pattern(text));
      for (const text of one.lacks ?? []) assert.doesNotMatch(output, pattern(text));
      const untyped = (line: string) => JSON.parse(line, (key, value) => (key === '$type' ? undefined : value));
      if (one.json) assert.deepEqual(output.split('\n').map(untyped), one.json);
      if (one.warns !== undefined) assert.equal(problems.length > 0, one.warns);
      if (one.warnsAt !== undefined) assert.equal(problems[0].offset, one.warnsAt);
      for (const [key, value] of Object.entries(one.mp3 ?? {})) assert.equal(facts(file)[key], value);
    });
  }
}
