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
const MAX_ROWS = 20;
const MAX_REPEATED_STRINGS = 10;
const MAX_QUOTED_CHARACTERS = 50;
/** From here on, an average is shown without a decimal. */
const MIN_ROUNDED_AVERAGE = 100;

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

/** One line on what the heap's figure covers, and what it leaves out. */
export function heapNote({ runtime, basis }: HeapReport): string {
  const source = runtime.startsWith('unity') ? " Unity's rules follow from its source, and were not measured." : '';
  return (
    (basis ??
      "This is what stays after loading, without [NonSerialized] fields and what a class's own code builds, which no stream shows.") +
    source
  );
}

/** Each doubt once. One that is about a single format starts with that format's name. */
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
  const saves = amounts(1, 'in the file');
  const adds = amounts(-1, 'to the file');
  return [saves && `saves ${saves}`, adds && `adds ${adds}`].filter(Boolean).join(', but ');
}

export function average(bytes: number, instances: number): string {
  const mean = instances > 0 ? bytes / instances : 0;
  return mean < MIN_ROUNDED_AVERAGE && !Number.isInteger(mean) ? mean.toFixed(1) : count(mean);
}

export function tableOf<T>(head: string[], items: T[], row: (item: T) => string[], textColumns = 1): Block[] {
  if (items.length === 0) return [];
  const rest: Block[] =
    items.length > MAX_ROWS
      ? [{ kind: 'paragraph', text: `The largest ${MAX_ROWS} of ${count(items.length)} rows.` }]
      : [];
  return [{ kind: 'table', head, rows: items.slice(0, MAX_ROWS).map(row), textColumns }, ...rest];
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
  return [
    { kind: 'paragraph', text: [report.headline, ...summaryOf(report)].join(' ') },
    ...adviceOutline(report),
    ...fileOutline(report),
    ...heapOutline(report),
    ...formatsOutline(report),
  ];
}

/** The cells of the columns Bytes and Share. */
function shareCells(bytes: number, whole: number): string[] {
  return [count(bytes), percent(bytes, whole)];
}

function fileOutline(report: SizeReport): Block[] {
  const share = (bytes: number): string[] => shareCells(bytes, report.bytes);
  return [
    { kind: 'heading', text: QUESTIONS.file },
    ...partsTable(report),
    ...tableOf(['Type', 'Count', 'Bytes', 'Share', 'Average', 'Retained'], report.types, (type) => [
      type.shortName,
      count(type.count),
      ...share(type.bytes),
      average(type.bytes, type.count),
      count(type.retainedBytes),
    ]),
    ...tableOf(['Member', 'Count', 'Bytes', 'Share', 'Average'], report.members, (member) => [
      member.name,
      count(member.count),
      ...share(member.bytes),
      average(member.bytes, member.count),
    ]),
    ...tableOf(
      ['Holder', 'Type', 'Retained', 'Share'],
      report.holders,
      (holder) => [holder.path, holder.type, ...share(holder.retainedBytes)],
      2,
    ),
    ...bullets(report.findings),
    ...tableOf(
      ['Repeated string', 'Stored', 'Wasted'],
      report.duplicateStrings.slice(0, MAX_REPEATED_STRINGS),
      (text) => [quote(text.text, MAX_QUOTED_CHARACTERS), count(text.count), count(text.wastedBytes)],
    ),
  ];
}

function partsTable(report: SizeReport): Block[] {
  const parts = report.parts.filter((part) => part.bytes > 0);
  const share = (bytes: number): string[] => shareCells(bytes, report.bytes);
  if (!parts.some((part) => part.meaning))
    return tableOf(['Part', 'Bytes', 'Share'], parts, (part) => [part.name, ...share(part.bytes)]);
  return tableOf(
    ['Part', 'Holds', 'Bytes', 'Share'],
    parts,
    (part) => [part.name, part.meaning ?? '', ...share(part.bytes)],
    2,
  );
}

function heapOutline({ heap, types }: SizeReport): Block[] {
  if (!heap) return [];
  const onHeap = types.filter((type) => type.heapBytes > 0).sort((a, b) => b.heapBytes - a.heapBytes);
  return [
    { kind: 'heading', text: QUESTIONS.heap },
    { kind: 'paragraph', text: `About ${count(heap.bytes)} bytes on ${heap.title} (${heap.runtime}).` },
    ...tableOf(['Type', 'Count', 'Heap bytes', 'Share'], onHeap, (type) => [
      type.shortName,
      count(type.count),
      ...shareCells(type.heapBytes, heap.bytes),
    ]),
    ...doubtsOutline(heap),
    { kind: 'paragraph', text: heapNote(heap) },
  ];
}

function formatsOutline({ formats, bytes }: SizeReport): Block[] {
  if (!formats?.length) return [];
  return [
    { kind: 'heading', text: QUESTIONS.formats },
    ...tableOf(['Format', 'Bytes', 'Of this'], formats, (format) => [
      format.name + (format.doubts.length > 0 ? ' (a guess)' : ''),
      ...shareCells(format.bytes, bytes),
    ]),
    ...bullets([...formats.map(({ name, assumes }) => `${name}: ${assumes}`), ...doubtsAbout(formats)]),
  ];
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
  const rest = caveats.length - MAX_ROWS;
  return [
    ...bullets(warnings.map((warning) => `Warning: ${warning}`)),
    ...bullets(caveats.slice(0, MAX_ROWS).map(({ type, message }) => `${shortTypeName(type)}: ${message}`)),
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
