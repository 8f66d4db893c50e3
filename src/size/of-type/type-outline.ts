import { count, percent } from '../../bytes/format';
import { adviceOutline, type Block, bullets, doubtsOutline, QUESTIONS, tableOf } from '../outline';
import type { TypeReport } from './type-report';

export const UNMEASURED_RUNTIMES =
  'The rules were measured on 64-bit .NET 10 and Mono. Those of the other runtimes follow from their source and from published sizes.';

/** The type whose fields are drawn first: the program's own before the runtime's. */
export function mainType<Row extends TypeReport['types'][number]>(types: Row[]): Row | undefined {
  const laidOut = types.filter(({ layout }) => layout);
  return laidOut.find(({ name }) => !name.startsWith('System.')) ?? laidOut.at(0);
}

export function typeOutline(report: TypeReport): Block[] {
  const { heap, types, runtimes } = report;
  const { layout, shortName } = mainType(types) ?? {};
  const heading = (text: string): Block => ({ kind: 'heading', text });
  const paragraph = (text: string): Block => ({ kind: 'paragraph', text });
  const largest = (key: 'bytes' | 'heapBytes'): TypeReport['types'] =>
    types.filter((type) => type[key] > 0).sort((a, b) => b[key] - a[key]);
  const fields = layout?.fields.map(({ name, offset, size }) => [name, count(offset), count(size)]) ?? [];
  return [
    paragraph(report.headline),
    paragraph(report.assumed.join(' ')),
    heading(QUESTIONS.heap),
    paragraph(`${count(heap.bytes)} bytes on ${heap.title} (${heap.runtime}).`),
    ...doubtsOutline(heap),
    ...tableOf(['Type', 'Count', 'Heap bytes', 'Share'], largest('heapBytes'), (type) => [
      type.shortName,
      count(type.count),
      count(type.heapBytes),
      percent(type.heapBytes, heap.bytes),
    ]),
    ...bullets(report.steps),
    ...(layout
      ? [
          paragraph(`${shortName} is ${layout.caption}:`),
          { kind: 'table', head: ['Field', 'Offset', 'Bytes'], rows: fields, textColumns: 1 } satisfies Block,
        ]
      : []),
    heading(QUESTIONS.runtimes),
    ...tableOf(
      ['Runtime', 'Name', 'Heap bytes'],
      runtimes,
      ({ title, name, heapBytes }) => [title, name, count(heapBytes)],
      2,
    ),
    paragraph(UNMEASURED_RUNTIMES),
    heading(QUESTIONS.written),
    paragraph(`${count(report.fileBytes)} bytes. ${report.findings.join(' ')}`),
    ...tableOf(['Type', 'Bytes', 'Share'], largest('bytes'), (type) => [
      type.shortName,
      count(type.bytes),
      percent(type.bytes, report.fileBytes),
    ]),
    ...(report.isIncomplete ? [] : adviceOutline(report)),
  ];
}
