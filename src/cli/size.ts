import { runtimeNamed } from '../dotnet/heap/runtimes';
import { type Growth, growthBetween, type GrowthRow } from '../size/growth';
import { growthOutline, outline } from '../size/outline';
import { QUICK_FORMATS_BYTES, type SizeReport } from '../size/report';
import { writeBlocks } from './blocks';
import { type CommonOptions, withFile } from './input';
import { run, writeLine } from './terminal';

export interface SizeOptions {
  runtime?: string;
  formats?: boolean;
  since?: string;
}

export function size(path: string, options: CommonOptions & SizeOptions): void {
  const runtime = runtimeNamed(options.runtime);
  const { since } = options;
  let earlier: SizeReport | undefined;
  if (since !== undefined) {
    withFile(since, options.decodeAs, (file) => {
      earlier = run(file.sizes.report(runtime));
    });
    if (!earlier) return;
  }
  withFile(path, options.decodeAs, (file) => {
    const report = run(file.sizes.report(runtime));
    const growth = earlier && growthBetween(earlier, report, since ?? '');
    if (options.formats || (!growth && report.bytes <= QUICK_FORMATS_BYTES)) report.formats = run(file.otherFormats());
    if (options.json) {
      writeLine(JSON.stringify({ ...reportJson(report), growth: growth && growthJson(growth) }));
      return;
    }
    const blocks = growth ? growthOutline(growth) : outline(report);
    if (report.heap && !report.formats && !growth)
      blocks.push({ kind: 'paragraph', text: 'For its size as JSON, MessagePack and protobuf, add --formats.' });
    writeBlocks(blocks);
  });
}

/** Only the keys that docs/command-line.md documents, so that the report's own shape is free to change. */
function reportJson({
  bytes,
  storedBytes,
  categories,
  parts,
  types,
  members,
  duplicateStrings,
  advice,
  heap,
  formats,
  markupBytes,
}: SizeReport): object {
  const keyed = parts.flatMap(({ key, bytes }) => (key ? [[key, bytes] as const] : []));
  return {
    bytes,
    storedBytes,
    categories,
    parts: keyed.length > 0 ? Object.fromEntries(keyed) : undefined,
    types: types.map(({ name, count, bytes, retainedBytes, heapBytes }) => ({
      name,
      count,
      bytes,
      retainedBytes,
      heapBytes,
    })),
    members: members.map(({ name, count, bytes }) => ({ name, count, bytes })),
    duplicateStrings: duplicateStrings.map(({ text, count, wastedBytes }) => ({ text, count, wastedBytes })),
    advice: advice.map(({ id, title, fileBytes, heapBytes }) => ({ id, title, fileBytes, heapBytes })),
    heap: heap && { runtime: heap.runtime, bytes: heap.bytes },
    markupBytes: markupBytes || undefined,
    caveats: heap?.caveats ?? [],
    formats: formats?.map(({ id, bytes, doubts }) => ({ id, bytes, doubts })),
  };
}

function growthJson({ types, members }: Growth): object {
  const rowJson = ({ name, before, after }: GrowthRow): object => ({ name, before, after });
  return { types: types.map(rowJson), members: members.map(rowJson) };
}
