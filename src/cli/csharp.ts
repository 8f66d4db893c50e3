import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { decodeTextWithBom } from '../bytes/encodings';
import { GRAMMAR_FILES } from '../dotnet/csharp/grammar-files';
import { CSharpReader } from '../dotnet/csharp/reader';
import type { SourceFile } from '../dotnet/csharp/syntax';
import { layoutFormat } from '../formats';
import type { Format } from '../formats/format';
import { causeOf } from '../node/system-errors';

export function loadReader(): Promise<CSharpReader> {
  // Node waits at its exit for the WebAssembly optimizer, which takes longer on the grammar than the whole command
  // does.
  setFlagsFromString('--liftoff-only');
  return CSharpReader.load(GRAMMAR_FILES.map((name) => readFileSync(join(__dirname, name))));
}

export function readSources(reader: CSharpReader, paths: string[]): SourceFile[] {
  return [...paths.map((path) => reader.read(path, textOf(path))), reader.library];
}

export async function layoutFrom(paths: string[], rootName?: string): Promise<Format> {
  const reader = await loadReader();
  const layout = layoutFormat({
    sources: readSources(reader, paths),
    root: rootName === undefined ? undefined : reader.typeNamed(rootName),
  });
  if (layout.fault) throw new Error(`${paths[0]}: ${layout.fault}`);
  return layout;
}

function textOf(path: string): string {
  try {
    return decodeTextWithBom(readFileSync(path));
  } catch (error) {
    throw new Error(`${path}: It cannot be used: ${causeOf(error)}.`, { cause: error });
  }
}
