import { byteSize, count, percent, plural, quote } from '../bytes/format';
import { shortTypeName } from '../dotnet/type-names';
import { type Growth, type GrowthRow, signed } from './growth';
import type { Advice, HeapReport, OtherFormat, SizeReport } from './report';

/** The report as plain blocks, for the terminal and for Markdown. Text in them is not yet escaped. */
export type Block =
  | { kind: 'heading' | 'paragraph' | 'code'; text: string }
  | { kind: 'list'; items: string[] }
  /** The first `textColumns` columns are text, and the rest numbers. */
  | { kind: 'table'; head: string[]; rows: string[][]; textColumns: number };

export const QUESTIONS = {
  file: 'Where do the bytes go?',
  heap: 'What will it take on the managed heap?',
  advice: 'What would shrink it?',
  formats: 'What would it take in another format?',
  growth: 'What grew?',
  runtimes: 'And on each runtime?',
  written: 'What would BinaryFormatter write?',
};
export const EFFORT_NAMES: Record<Advice['effort'], string> = {
  line: 'A line or two',
  small: 'A small change',
  rewrite: 'A rewrite',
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
  if (heap?.likely)
    sentences.push(
      heap.runtime.startsWith('unity')
        ? heap.likely.reason
        : `${heap.likely.reason} For Unity's figure, choose the runtime ${heap.likely.runtime}.`,
    );
  if (heap?.caveats.length) sentences.push(`The size in memory is unsure for ${plural(heap.caveats.length, 'type')}.`);
  if (damaged) sentences.push('The file is damaged, so this covers only what could be read.');
  return sentences;
}

/** What no stream shows, in one line. */
export function heapNote({ runtime, basis }: HeapReport): string {
  const source = runtime.startsWith('unity') ? " Unity's rules follow from its source, and were not measured." : '';
  return (
    (basis ??
      "This is what stays after loading, without [NonSerialized] fields and what a class's own code builds, which no stream shows.") +
    source
  );
}

/** Each doubt once, with the formats that it is about unless that is all of them. */
export function doubtsAbout(formats: OtherFormat[]): string[] {
  return [...new Set(formats.flatMap(({ doubts }) => doubts))].map((doubt) => {
    const about = formats.filter(({ doubts }) => doubts.includes(doubt));
    return about.length > 1 ? doubt : `${about[0].name}: ${doubt}`;
  });
}

export function savingOf({ fileBytes, heapBytes }: Advice): string {
  const amounts = (sign: 1 | -1, inFile: string): string =>
    [
      sign * fileBytes > 0 && `${byteSize(sign * fileBytes)} ${inFile}`,
      sign * heapBytes > 0 && `${byteSize(sign * heapBytes)} in memory`,
    ]
      .filter(Boolean)
      .join(' and ');
  const [saves, adds] = [amounts(1, 'in the file'), amounts(-1, 'to the file')];
  return [saves && `saves ${saves}`, adds && `adds ${adds}`].filter(Boolean).join(', but ');
}

export function average(bytes: number, instances: number): string {
  const mean = instances > 0 ? bytes / instances : 0;
  return mean < 100 && !Number.isInteger(mean) ? mean.toFixed(1) : count(mean);
}

export function tableOf<T>(head: string[], items: T[], row: (item: T) => string[], textColumns = 1): Block[] {
  if (items.length === 0) return [];
  const rest: Block[] =
    items.length > ROWS_SHOWN
      ? [{ kind: 'paragraph', text: `The largest ${ROWS_SHOWN} of ${count(items.length)} rows.` }]
      : [];
  return [{ kind: 'table', head, rows: items.slice(0, ROWS_SHOWN).map(row), textColumns }, ...rest];
}

export function growthOutline({ headline, warnings, types, members }: Growth): Block[] {
  const cells = ({ name, before, after }: GrowthRow): string[] => [
    name,
    signed(after.count - before.count),
    count(before.bytes),
    count(after.bytes),
    signed(after.bytes - before.bytes),
  ];
  return [
    { kind: 'heading', text: QUESTIONS.growth },
    { kind: 'paragraph', text: headline },
    ...bullets(warnings.map((warning) => `Warning: ${warning}`)),
    ...tableOf(['Type', 'Count', 'Before', 'After', 'File', 'Heap'], types, (row) => [
      ...cells(row),
      signed(row.after.heapBytes - row.before.heapBytes),
    ]),
    ...tableOf(['Member', 'Count', 'Before', 'After', 'File'], members, cells),
  ];
}

export function outline(report: SizeReport): Block[] {
  const { bytes, heap, formats } = report;
  const blocks: Block[] = [{ kind: 'paragraph', text: [report.headline, ...summaryOf(report)].join(' ') }];
  const table = <T>(...args: Parameters<typeof tableOf<T>>): void => void blocks.push(...tableOf(...args));
  const list = (items: string[]): void => void blocks.push(...bullets(items));
  const share = (part: number): string[] => [count(part), percent(part, bytes)];

  blocks.push(...adviceOutline(report));

  blocks.push({ kind: 'heading', text: QUESTIONS.file });
  const parts = report.parts.filter((part) => part.bytes > 0);
  if (parts.some((part) => part.meaning))
    table(
      ['Part', 'Holds', 'Bytes', 'Share'],
      parts,
      (part) => [part.name, part.meaning ?? '', ...share(part.bytes)],
      2,
    );
  else table(['Part', 'Bytes', 'Share'], parts, (part) => [part.name, ...share(part.bytes)]);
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
    blocks.push(...doubtsOutline(heap));
    blocks.push({ kind: 'paragraph', text: heapNote(heap) });
  }

  if (formats?.length) {
    blocks.push({ kind: 'heading', text: QUESTIONS.formats });
    table(['Format', 'Bytes', 'Of this'], formats, (one) => [
      one.name + (one.doubts.length > 0 ? ' (a guess)' : ''),
      ...share(one.bytes),
    ]);
    list([...formats.map(({ name, assumes }) => `${name}: ${assumes}`), ...doubtsAbout(formats)]);
  }
  return blocks;
}

export function adviceOutline(report: Pick<SizeReport, 'advice'>): Block[] {
  return [
    { kind: 'heading', text: QUESTIONS.advice },
    ...report.advice.flatMap((advice): Block[] => [
      ...bullets([
        `${advice.title}: ${savingOf(advice)}. ${advice.detail} ${EFFORT_NAMES[advice.effort]}. ${advice.risk}`,
      ]),
      { kind: 'code', text: advice.code },
    ]),
    { kind: 'paragraph', text: adviceFootnote(report) },
  ];
}

export function doubtsOutline({ warnings, caveats }: HeapReport): Block[] {
  const rest = caveats.length - ROWS_SHOWN;
  return [
    ...bullets(warnings.map((warning) => `Warning: ${warning}`)),
    ...bullets(caveats.slice(0, ROWS_SHOWN).map(({ type, message }) => `${shortTypeName(type)}: ${message}`)),
    ...(rest > 0 ? [{ kind: 'paragraph', text: `And ${count(rest)} more types.` } as const] : []),
  ];
}

export function bullets(items: string[]): Block[] {
  return items.length > 0 ? [{ kind: 'list', items }] : [];
}

export function adviceFootnote({ advice }: Pick<SizeReport, 'advice'>): string {
  return advice.length > 0
    ? 'Each figure is for that change alone: they overlap, and do not add up.'
    : 'Nothing that ByteLens knows of would save even 1%.';
}
