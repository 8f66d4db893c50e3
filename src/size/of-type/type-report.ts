import { Refusal } from '../../bytes/errors';
import { byteSize, count, plural } from '../../bytes/format';
import { type Caret, SourceTypes } from '../../dotnet/csharp/source-types';
import type { SourceFile, TypeSyntax } from '../../dotnet/csharp/syntax';
import type { HeapModel } from '../../dotnet/heap/heap-model';
import { heapWarnings } from '../../dotnet/heap/limits';
import { type Runtime, RUNTIMES } from '../../dotnet/heap/runtimes';
import { REFERENCE } from '../../dotnet/heap/storage';
import { shortTypeName, typeKey, typeNameText } from '../../dotnet/type-names';
import { ranked } from '../advice/ranking';
import { diagram } from '../diagram';
import type { Advice, HeapReport, HeapRow } from '../report';
import { Estimate } from './estimate';
import { type GrowthOutlook, limitText, nextStepText, outlookOf } from './growth-steps';
import type { Assumptions, Sample } from './sample';
import { nameOf, type SourceDoubts } from './source-doubts';
import { adviseOnType } from './type-advice';

const MAX_DESCRIBED_COLLECTIONS = 3;
const MAX_LISTED_NAMES = 5;
/** A larger size is rounded to a unit in the headline. */
const MAX_EXACT_BYTES = 999_999;

/** A type and the source that it comes from. It can pass between threads. */
export interface TypeQuestion {
  sources: SourceFile[];
  type: TypeSyntax;
  at?: Caret;
}

export interface TypeReport {
  type: string;
  headline: string;
  /** The sentences on what is assumed. */
  assumed: string[];
  /** Which of the assumptions bear on this type. `count` is of the type's own items, and `items` of inner collections. */
  uses: Record<keyof Assumptions, boolean>;
  /** What BinaryFormatter would write, and sentences on that. */
  fileBytes: number;
  findings: string[];
  heap: HeapReport;
  /** On the next step of each collection, and its limit. */
  steps: string[];
  runtimes: { name: string; title: string; heapBytes: number }[];
  /** `bytes` is what the type would take in the file. */
  types: (HeapRow & { bytes: number })[];
  advice: Advice[];
  /** A type was not found, or a line not understood. */
  isIncomplete: boolean;
  /** A sentence on each of those. */
  omissions: string[];
}

export function reportOnType(
  { sources, type: syntax, at }: TypeQuestion,
  assumptions: Assumptions,
  runtime: Runtime,
): TypeReport {
  const types = new SourceTypes(sources);
  const type = types.resolveNamed(syntax, at);
  const estimate = new Estimate(types, type, assumptions);
  const { root, doubts, file, population } = estimate;
  const name = nameOf(type);
  if (!type.suffix && !types.declarationOf(type)) throw new Error(types.notFound(type));
  if (root.form === 'null' || types.declarationOf(type)?.modifiers.includes('static'))
    throw new Error(`${name} has no instances of its own. Name a class or a struct.`);
  const model = estimate.modelOn(runtime);
  const byRow = new Map<string, number>();
  const heapBytes = model.bytesOf(population, ({ row }, part) => byRow.set(row, (byRow.get(row) ?? 0) + part));
  // Written so that NaN is refused too.
  if (!(Math.max(heapBytes, file.bytes) <= Number.MAX_SAFE_INTEGER))
    throw new Refusal('That would be over 9,000 TB. Give smaller numbers.');
  const samples = [...estimate.instanceCounts.keys()];
  const outlooks = distinctOutlooks(samples, model);
  const described = outlooks
    .filter(({ items }, i) => items > 0 || (i === 0 && root.filled))
    .slice(0, MAX_DESCRIBED_COLLECTIONS);
  const overfull = outlooks.filter(({ items, maxItems }) => items > maxItems);
  const uses = {
    count: root.filled !== undefined,
    items: samples.some((sample) => sample.filled && sample !== root),
    length: samples.some(({ form }) => form === 'string'),
  };
  const subject = uses.count ? `${name} with ${plural(assumptions.count, 'item')}` : `One ${name}`;
  const inline = types.isValueType(type) ? model.placer.sizeOf(model.storage.ofType(type)) : undefined;
  return {
    type: name,
    headline: headlineOf(subject, { heap: heapBytes, file: file.bytes, inline }, doubts),
    assumed: assumedOf(estimate, uses),
    uses,
    fileBytes: file.bytes,
    findings: findingsOf(estimate),
    heap: {
      runtime: runtime.name,
      title: runtime.title,
      bytes: heapBytes,
      warnings: [...overfull.map(limitText), ...heapWarnings(population, model)],
      caveats: doubts.caveats,
    },
    steps: described.flatMap(stepsOf),
    runtimes: RUNTIMES.map((one) => ({ name: one.name, title: one.title, heapBytes: estimate.heapBytes(one) })),
    types: rowsOf(estimate, model, byRow),
    advice: doubts.isIncomplete ? [] : ranked(adviseOnType(estimate, runtime), file.bytes, heapBytes),
    isIncomplete: doubts.isIncomplete,
    omissions: [...doubts.omissions],
  };
}

/** One for each type of collection and number of items. */
function distinctOutlooks(samples: Sample[], model: HeapModel): GrowthOutlook[] {
  const byKey = new Map<string, GrowthOutlook>();
  for (const sample of samples) {
    const outlook = outlookOf(sample, model);
    if (outlook) byKey.set(outlook.type + outlook.items, outlook);
  }
  return [...byKey.values()];
}

function stepsOf(outlook: GrowthOutlook): string[] {
  const nextStep = nextStepText(outlook);
  const steps = nextStep ? [nextStep] : [];
  // A limit that has been passed is among the warnings instead.
  if (outlook.items <= outlook.maxItems) steps.push(limitText(outlook));
  return steps;
}

/** `inline` is the size of a struct outside a box. */
function headlineOf(
  subject: string,
  sizes: { heap: number; file: number; inline?: number },
  doubts: SourceDoubts,
): string {
  const { heap, file, inline } = sizes;
  const amount = (size: number): string => (size <= MAX_EXACT_BYTES ? plural(size, 'byte') : byteSize(size));
  const bound = doubts.isIncomplete || doubts.abstract.size > 0 ? 'at least ' : '';
  const box = inline === undefined ? '' : ' in a box';
  const sentences = [
    `${subject} takes ${bound}${amount(heap)} in memory${box}, and ${bound}${amount(file)} as BinaryFormatter writes it.`,
  ];
  if (doubts.abstract.size > 0)
    sentences.push(`That leaves out each ${listed(doubts.abstract)}, whose class the source does not give.`);
  if (inline !== undefined) sentences.push(`As a field or an element, the value itself takes ${amount(inline)}.`);
  return sentences.join(' ');
}

function listed(names: Set<string>): string {
  const rest = names.size - MAX_LISTED_NAMES;
  return [...names].slice(0, MAX_LISTED_NAMES).join(', ') + (rest > 0 ? ` and ${count(rest)} more` : '');
}

function assumedOf(
  { type, assumptions: { count: wanted, items, length }, doubts }: Estimate,
  uses: TypeReport['uses'],
): string[] {
  return [
    !uses.count &&
      wanted !== 1 &&
      `The count is not used, since this is no collection: ask about List<${nameOf(type)}> or an array.`,
    'Each reference holds an object of its own, a Nullable has a value, and a delegate is null.',
    doubts.recursive.size > 0 && `A type does not contain itself, so inside ${listed(doubts.recursive)} it is null.`,
    uses.length && `Strings are distinct, with ${plural(length, 'ASCII character')}.`,
    uses.items && `Arrays and collections ${uses.count ? 'further in ' : ''}have ${plural(items, 'item')}.`,
    (uses.items || uses.count) && 'Collections are grown by Add from empty.',
  ].filter((sentence) => sentence !== false);
}

function findingsOf({ doubts: { unmarked, delegates }, instanceCounts }: Estimate): string[] {
  const hasDecimals = [...instanceCounts.keys()].some(({ type }) => type.base === 'System.Decimal');
  return [
    unmarked.size > 0 &&
      `BinaryFormatter would refuse ${listed(unmarked)}, for lack of [Serializable]. The figure is as if it did not.`,
    delegates.size > 0 &&
      `It would save the subscribers of ${listed(delegates)} too, with all that they reach. [field: NonSerialized] prevents that.`,
    `The figure assumes that ${hasDecimals ? 'each decimal is 0 and that ' : ''}the assembly is named App.`,
  ].filter((sentence) => sentence !== false);
}

function rowsOf(
  { instanceCounts, file }: Estimate,
  model: HeapModel,
  heapByRow: Map<string, number>,
): TypeReport['types'] {
  const rows = new Map<string, TypeReport['types'][number]>();
  for (const [{ type, form }, { inMemory }] of instanceCounts) {
    if (form === 'null' || form === 'primitive' || (inMemory === 0 && !file.byRow.has(typeNameText(type)))) continue;
    const name = typeNameText(type);
    const storage = model.storage.ofType(type);
    const fieldDiagram = (): HeapRow['layout'] => {
      if (form === 'class') return diagram(model.named(type), storage === REFERENCE ? 'as an object' : 'in a box');
      return form === 'struct' ? diagram(model.placer.inline(storage), 'inside its holder') : undefined;
    };
    const row = rows.get(typeKey(type)) ?? {
      name,
      shortName: shortTypeName(name),
      count: 0,
      bytes: file.byRow.get(name) ?? 0,
      heapBytes: heapByRow.get(name) ?? 0,
      layout: fieldDiagram(),
    };
    row.count += inMemory;
    rows.set(typeKey(type), row);
  }
  // An instance that the runtime shares, such as the empty string, takes no memory but is listed once.
  return [...rows.values()].map((row) => ({ ...row, count: Math.max(1, row.count) }));
}
