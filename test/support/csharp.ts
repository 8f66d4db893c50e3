import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, Refusal } from '../../src/bytes/errors';
import { finish } from '../../src/bytes/task';
import { csharpOf } from '../../src/document/csharp-of';
import type { BinaryDocument } from '../../src/document/document';
import { GRAMMAR_FILES } from '../../src/dotnet/csharp/grammar-files';
import { CSharpReader } from '../../src/dotnet/csharp/reader';
import { globalName } from '../../src/dotnet/csharp/syntax';
import { RUNTIMES } from '../../src/dotnet/heap/runtimes';
import { layoutFormat } from '../../src/formats';
import { typeOutline } from '../../src/size/of-type/type-outline';
import { reportOnType } from '../../src/size/of-type/type-report';
import { ROOT } from '../vscode/harness/cache';
import { innermost, open } from './files';
import { exercise } from './invariants';

export let reader: CSharpReader;

/** For a suite's `before`. */
export async function loadReader(): Promise<void> {
  reader ??= await CSharpReader.load(GRAMMAR_FILES.map((name) => readFileSync(join(ROOT, 'dist', name))));
}

/** Named A.cs, B.cs and so on. */
export const sourcesOf = (...texts: string[]) => [
  ...texts.map((text, i) => reader.read(`${'ABCDEFG'[i]}.cs`, text)),
  reader.library,
];

export function openAs(data: Uint8Array, source: string, root?: string, pageSize?: number) {
  const layout = layoutFormat({ sources: sourcesOf(source), root: root ? reader.typeNamed(root) : undefined });
  return open(data, { layout, pageSize });
}

/** Nothing may throw but a refusal, or a plain error with a sentence for the user. */
export function askAboutSource(source: string, data: Uint8Array): void {
  unlessRefused(() => exercise(openAs(data, source)));
  unlessRefused(() => {
    const sources = sourcesOf(source);
    for (const { name, parameters } of sources[0].types.slice(0, 12)) {
      const args = parameters.length === 1 ? [globalName('System.Int32')] : [];
      const type = globalName('System.Collections.Generic.List', [{ kind: 'name', parts: [{ name, args }] }]);
      unlessRefused(() =>
        assert.ok(
          typeOutline(
            reportOnType(
              { sources, type },
              { count: 100, items: 2, length: 5 },
              RUNTIMES[name.length % RUNTIMES.length],
            ),
          ).length > 0,
        ),
      );
    }
  });
}

export function askForCSharp(file: BinaryDocument): void {
  unlessRefused(() => {
    const { source, isLayout } = finish(csharpOf(file));
    if (source === undefined) return;
    const { types, brokenLines } = reader.read('A.cs', source);
    assert.deepEqual([...brokenLines, ...types.flatMap((type) => type.brokenLines)], [], source);
    if (isLayout && file.content.wrappers.length === 0) exercise(openAs(innermost(file), source));
  });
}

function unlessRefused(ask: () => void): void {
  try {
    ask();
  } catch (error) {
    if (!(error instanceof Refusal) && !(error?.constructor === Error && /\.$/.test(messageOf(error)))) throw error;
  }
}
