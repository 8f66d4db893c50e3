import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { GRAMMAR_FILES } from '../../src/dotnet/csharp/grammar-files';
import { CSharpReader } from '../../src/dotnet/csharp/reader';
import { ROOT } from '../vscode/harness/cache';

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
