import { shorten, visible } from '../bytes/format';
import { runtimeNamed } from '../dotnet/heap/runtimes';
import { type Block, outline } from '../size/outline';
import type { SizeReport } from '../size/report';
import { type CommonOptions, withFile } from './input';
import { run, styled, writeLine, writeTable } from './terminal';

const WIDTH = 100;

export function size(path: string, options: CommonOptions & { runtime?: string }): void {
  withFile(path, { format: options.as }, (file) => {
    const report = run(file.sizes.report(runtimeNamed(options.runtime)));
    if (options.json) return writeLine(JSON.stringify(promisedKeys(report)));
    outline(report).forEach((block, i) => {
      if (i > 0) writeLine();
      writeBlock(block);
    });
  });
}

/** Only what docs/command-line.md promises: the report's own shape is free to change. */
function promisedKeys({
  bytes,
  storedBytes,
  categories,
  parts,
  format,
  types,
  duplicateStrings,
  advice,
  heap,
}: SizeReport): object {
  return {
    bytes,
    storedBytes,
    categories,
    parts:
      format === 'mp3' || format === 'strings'
        ? Object.fromEntries(parts.map(({ name, bytes }) => [name.split(' ')[0].toLowerCase(), bytes]))
        : undefined,
    types: types.map(({ name, count, bytes, retainedBytes, heapBytes }) => ({
      name,
      count,
      bytes,
      retainedBytes,
      heapBytes,
    })),
    duplicateStrings: duplicateStrings.map(({ text, count, wastedBytes }) => ({ text, count, wastedBytes })),
    advice: advice.map(({ id, title, fileBytes, heapBytes }) => ({ id, title, fileBytes, heapBytes })),
    heap: heap && { runtime: heap.runtime, bytes: heap.bytes },
  };
}

function writeBlock(block: Block): void {
  switch (block.kind) {
    case 'heading':
      return writeLine(styled(block.text, 'bold'));
    case 'paragraph':
      return writeWrapped(block.text, '', '');
    case 'list':
      return block.items.forEach((item) => writeWrapped(item, '  - ', '    '));
    case 'table':
      return writeTable([block.head, ...block.rows.map((row) => row.map((cell) => shorten(cell, 60)))], {
        textColumns: block.textColumns,
        hasHead: true,
      });
  }
}

function writeWrapped(text: string, firstIndent: string, indent: string): void {
  const lines = visible(text).match(new RegExp(`\\S.{0,${WIDTH - indent.length - 1}}(?= |$)|\\S+`, 'g')) ?? [];
  lines.forEach((line, i) => writeLine((i === 0 ? firstIndent : indent) + line));
}
