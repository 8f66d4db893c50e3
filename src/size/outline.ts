import { byteSize, count, percent, quote } from '../bytes/format';
import type { Advice, SizeReport } from './report';

/** The report as plain blocks, for the terminal and for Markdown. Text in them is not yet escaped. */
export type Block =
  | { kind: 'heading' | 'paragraph'; text: string }
  | { kind: 'list'; items: string[] }
  /** The first `textColumns` columns are text, and the rest numbers. */
  | { kind: 'table'; head: string[]; rows: string[][]; textColumns: number };

export const QUESTIONS = {
  file: 'Where do the bytes go?',
  heap: 'What will it take on the managed heap?',
  advice: 'What would shrink it?',
};
const ROWS_SHOWN = 20;

/** The sentences under the headline. */
export function summaryOf(report: SizeReport): string[] {
  const { wrappers, storedBytes, bytes, heap, damaged } = report;
  const sentences: string[] = [];
  if (wrappers.length > 0)
    sentences.push(
      `The file stores them in ${byteSize(storedBytes)}, as ${wrappers.join(' of ')}; decoded, they are ${count(bytes)} bytes.`,
    );
  if (heap) sentences.push(`Loaded on ${heap.title}, the objects take about ${byteSize(heap.bytes)}.`);
  if (damaged) sentences.push('The file is damaged, so this covers only what could be read.');
  return sentences;
}

export function savingOf({ fileBytes, heapBytes }: Advice): string {
  const effects = [
    fileBytes > 0 && `saves ${byteSize(fileBytes)} in the file`,
    heapBytes > 0 && `saves ${byteSize(heapBytes)} in memory`,
    fileBytes < 0 && `adds ${byteSize(-fileBytes)} to the file`,
    heapBytes < 0 && `adds ${byteSize(-heapBytes)} in memory`,
  ];
  return effects.filter(Boolean).join(', ');
}

export function average(bytes: number, instances: number): string {
  const mean = instances > 0 ? bytes / instances : 0;
  return mean < 100 && !Number.isInteger(mean) ? mean.toFixed(1) : count(mean);
}

export function outline(report: SizeReport): Block[] {
  const { bytes, heap } = report;
  const blocks: Block[] = [{ kind: 'paragraph', text: [report.headline, ...summaryOf(report)].join(' ') }];
  const table = <T>(head: string[], items: T[], row: (item: T) => string[], textColumns = 1): void => {
    if (items.length === 0) return;
    blocks.push({ kind: 'table', head, rows: items.slice(0, ROWS_SHOWN).map(row), textColumns });
    if (items.length > ROWS_SHOWN)
      blocks.push({ kind: 'paragraph', text: `The largest ${ROWS_SHOWN} of ${count(items.length)} rows.` });
  };
  const list = (items: string[]): void => void (items.length > 0 && blocks.push({ kind: 'list', items }));
  const share = (part: number): string[] => [count(part), percent(part, bytes)];

  blocks.push({ kind: 'heading', text: QUESTIONS.file });
  table(
    ['Part', 'Bytes', 'Share'],
    report.parts.filter((part) => part.bytes > 0),
    (part) => [part.name, ...share(part.bytes)],
  );
  table(['Type', 'Count', 'Bytes', 'Share', 'Average', 'Retained'], report.types, (type) => [
    type.shortName,
    count(type.count),
    ...share(type.bytes),
    average(type.bytes, type.count),
    count(type.retainedBytes),
  ]);
  table(['Member', 'Count', 'Bytes', 'Share', 'Average'], report.members, (member) => [
    member.name,
    count(member.count),
    ...share(member.bytes),
    average(member.bytes, member.count),
  ]);
  table(
    ['Holder', 'Type', 'Retained', 'Share'],
    report.holders,
    (holder) => [holder.path, holder.type, ...share(holder.retainedBytes)],
    2,
  );
  list(report.findings);
  table(['Repeated string', 'Stored', 'Wasted'], report.duplicateStrings.slice(0, 10), (text) => [
    quote(text.text, 50),
    count(text.count),
    count(text.wastedBytes),
  ]);

  if (heap) {
    blocks.push(
      { kind: 'heading', text: QUESTIONS.heap },
      { kind: 'paragraph', text: `About ${count(heap.bytes)} bytes on ${heap.title} (${heap.runtime}).` },
    );
    const onHeap = report.types.filter((type) => type.heapBytes > 0).sort((a, b) => b.heapBytes - a.heapBytes);
    table(['Type', 'Count', 'Heap bytes', 'Share'], onHeap, (type) => [
      type.shortName,
      count(type.count),
      count(type.heapBytes),
      percent(type.heapBytes, heap.bytes),
    ]);
    list(heap.warnings.map((warning) => `Warning: ${warning}`));
    blocks.push({ kind: 'paragraph', text: 'This is an estimate:' });
    list(heap.caveats);
  }

  blocks.push({ kind: 'heading', text: QUESTIONS.advice });
  list(report.advice.map((advice) => `${advice.title}: ${savingOf(advice)}. ${advice.detail}`));
  blocks.push({ kind: 'paragraph', text: adviceFootnote(report) });
  return blocks;
}

export function adviceFootnote({ advice }: SizeReport): string {
  return advice.length > 0
    ? 'Each figure is for that change alone: they overlap, and do not add up.'
    : 'Nothing that ByteLens knows of would save even 1%.';
}
