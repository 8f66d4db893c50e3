import { runtimeNamed } from '../dotnet/heap/runtimes';
import type { Assumptions } from '../size/of-type/sample';
import { typeOutline } from '../size/of-type/type-outline';
import { reportOnType } from '../size/of-type/type-report';
import { writeBlocks } from './blocks';
import { loadReader, readSources } from './csharp';
import { type CommonOptions, Exit, noteOutcome } from './input';
import { complain, writeLine } from './terminal';

export interface SizeofOptions extends Assumptions {
  source?: string[];
  runtime?: string;
}

export async function sizeof(
  name: string,
  { source = [], runtime, json, count, items, length }: CommonOptions & SizeofOptions,
): Promise<void> {
  const reader = await loadReader();
  const question = { sources: readSources(reader, source), type: reader.typeNamed(name) };
  const report = reportOnType(question, { count, items, length }, runtimeNamed(runtime));
  const { heap, fileBytes: bytes, types, advice } = report;
  const documented = {
    bytes,
    heap: { runtime: heap.runtime, bytes: heap.bytes },
    types: types.map((type) => ({ name: type.name, count: type.count, bytes: type.bytes, heapBytes: type.heapBytes })),
    advice: advice.map(({ id, title, fileBytes, heapBytes }) => ({ id, title, fileBytes, heapBytes })),
    caveats: heap.caveats,
    assumptions: { count, items, length },
  };
  if (json) writeLine(JSON.stringify(documented));
  else writeBlocks(typeOutline(report));
  if (!report.isIncomplete) return;
  for (const message of report.omissions) complain(message);
  complain(
    'The figures may be too low. Give --source for each file that is missing; for a type of .NET or Unity, one that declares its fields will do.',
  );
  noteOutcome(Exit.Damaged);
}
