import { plural } from '../../../bytes/format';
import { type Allocation, INT_TYPE, Population, typeOf } from '../../../dotnet/heap/allocation';
import { DICTIONARY } from '../../../dotnet/heap/grown-collections';
import { LengthTally } from '../../../dotnet/heap/length-tally';
import { primitiveNamed } from '../../../dotnet/primitives';
import {
  COMPARABLE,
  MIN_SORTED_LIST_ENTRIES,
  SORTED_LIST,
  sortedListDetail,
  sortedListFor,
  TRIM,
} from '../../../size/advice/kinds';
import { likeliest } from '../../../size/advice/ranking';
import type { Advice } from '../../../size/report';
import {
  arrayHeadCost,
  describedCost,
  descriptionCost,
  textCost,
} from '../../../size/serializers/binary-formatter/record-costs';
import { HeadLength } from '../../../size/serializers/binary-formatter/record-heads';
import { typeArgumentsOf } from '../heap/loading';
import type { Shape } from '../records/shapes';
import type { HashedUsage } from '../size/collection-survey';
import { type Adviser, type Evidence, identifier, saved, variableFor } from './evidence';

/** Its head, then references to its two arrays and its comparer, its size and version, and two nulls. */
const SORTED_LIST_RECORD = HeadLength.ClassWithId + 3 * HeadLength.Reference + 2 * 4 + 2 * HeadLength.Null;
/** It lives in System.dll, which the stream must name. */
const SYSTEM_DLL =
  HeadLength.Library + textCost('System, Version=4.0.0.0, Culture=neutral, PublicKeyToken=b77a5c561934e089');
/** The current .NET names one more, for the list's views of its keys and values. */
const COLLECTIONS_DLL =
  HeadLength.Library +
  textCost('System.Collections, Version=10.0.0.0, Culture=neutral, PublicKeyToken=b03f5f7f11d50a3a');

/** The buckets and entries of a hashed collection. */
function tablesOf({ graph }: Evidence, shape: Shape): Allocation[] {
  const entry = typeOf(`${graph.collectionShape(shape)?.base}+Entry`, ...typeArgumentsOf(graph, shape));
  return [INT_TYPE, entry].map((element) => ({ kind: 'array', element, row: '' }));
}

/** How many unused items trimming would give back, and what that saves. */
export function spareCapacity(evidence: Evidence): { places: number; fileBytes: number; heapBytes: number } {
  const { survey, heap } = evidence;
  const change = new Population();
  let places = 0;
  let fileBytes = 0;
  for (const [shape, { before, after, trimmedBytes }] of survey.lists) {
    change.addAll(heap.loading.vectorOf(shape), before, -1).addAll(heap.loading.vectorOf(shape), after);
    places += before.total - after.total;
    fileBytes += trimmedBytes;
  }
  for (const [shape, { capacities, trimmed }] of survey.hashed) {
    for (const table of tablesOf(evidence, shape)) change.addAll(table, capacities, -1).addAll(table, trimmed);
    places += capacities.total - trimmed.total;
  }
  return { places, fileBytes, heapBytes: heap.saving(change) };
}

export const trim: Adviser = (evidence) => {
  const { record } = evidence.survey.mostUnused;
  if (record < 0) return [];
  const { places, ...saving } = spareCapacity(evidence);
  const name = variableFor(evidence, record);
  const base = evidence.graph.collectionShape(evidence.index.shape(record))?.base ?? '';
  return [
    {
      ...TRIM,
      detail: `Collections have room for ${plural(places, 'more item')}, and load with the capacity that they were saved with.`,
      code: `${name}.${trimStatement(base, name)} // before saving, for each collection`,
      ...saving,
    },
  ];
};

function trimStatement(collectionType: string, variable: string): string {
  const isGeneric = collectionType.includes('`');
  if (!isGeneric) return 'TrimToSize();';
  // TrimExcess does nothing to a list that is nearly full.
  return collectionType.includes('List`') ? `Capacity = ${variable}.Count;` : 'TrimExcess();';
}

export const sortedLists: Adviser = (evidence) => {
  const isLarge = ({ items }: HashedUsage): boolean =>
    items.sum((length) => Number(length >= MIN_SORTED_LIST_ENTRIES)) > 0;
  const candidates = [...evidence.survey.hashed].filter(
    ([shape, usage]) => shape.type.base === DICTIONARY && isLarge(usage),
  );
  return likeliest(candidates, ([, usage]) => usage.items.total).flatMap(
    ([shape, usage]) => sortedListAdvice(evidence, shape, usage) ?? [],
  );
};

function hasSortableKeys({ heap }: Evidence, dictionary: Shape): boolean {
  const [key] = dictionary.type.args;
  if (!key || key.suffix) return false;
  if (primitiveNamed(key.base) || COMPARABLE.test(key.base)) return true;
  // An enum is stored as a primitive.
  return heap.model.storage.ofType(key).kind === 'primitive';
}

function sortedListAdvice(evidence: Evidence, shape: Shape, usage: HashedUsage): Advice | undefined {
  const { census, survey, heap } = evidence;
  const { pair } = usage;
  if (pair?.members.length !== 2 || !hasSortableKeys(evidence, shape)) return undefined;
  const comparer = comparerFor(evidence, shape);
  if (!comparer) return undefined;

  // A SortedList has one array of keys and one of values.
  const arrays = shape.type.args.map((element): Allocation => ({ kind: 'array', element, row: '' }));
  const elementTypes = pair.members.map(({ typeName }) => typeName);
  const arrayHeads = elementTypes.reduce((sum, type) => sum + arrayHeadCost(type), 0);
  const libraries = SYSTEM_DLL + (heap.model.runtime.family === 'net' ? COLLECTIONS_DLL : 0);
  const change = new Population();
  const size = {
    before: usage.backingHeadBytes + usage.nullRunBytes + census.shapes[pair.number].described * describedCost(pair),
    after: census.shapes[shape.number].described * (libraries + sortedListDescription(shape, elementTypes, comparer)),
  };
  // An empty dictionary is written with fewer members, so one type can have several shapes.
  for (const [other, { items, capacities }] of survey.hashed) {
    if (other.name !== shape.name) continue;
    const emptyCount = items.sum((length) => Number(length === 0));
    const nonEmpty = new LengthTally().addAll(items).add(0, -emptyCount);
    change.add(heap.loading.objectOf(other), 0, -items.count);
    change.add({ kind: 'named', type: typeOf(SORTED_LIST, ...shape.type.args), row: '' }, 0, items.count);
    for (const table of tablesOf(evidence, other)) change.addAll(table, capacities, -1);
    for (const array of arrays) change.addAll(array, nonEmpty);
    size.before += census.shapes[other.number].bytes + items.total * HeadLength.ClassWithId;
    size.after += items.count * SORTED_LIST_RECORD + nonEmpty.count * arrayHeads;
  }
  const name = variableFor(evidence, shape.firstRecord);
  const type = identifier(shape.simpleName.replace('Dictionary', 'SortedList'));
  return {
    ...sortedListFor(shape.shortName),
    detail: sortedListDetail(usage.items.total),
    code: `new ${type}(${name}${comparer.argument(name)})`,
    fileBytes: saved(size),
    heapBytes: heap.saving(change),
  };
}

/** The comparer that a dictionary has, and the one that keeps its keys apart in the same way when they are sorted. */
interface Comparers {
  hashing: string;
  sorting: string;
  argument(dictionary: string): string;
}

/** Absent for a comparer of the user's own, which cannot sort, and where the dictionaries of a class differ in theirs. */
function comparerFor({ census }: Evidence, dictionary: Shape): Comparers | undefined {
  const site = census.shapes[dictionary.number].sites[dictionary.members.findIndex(({ name }) => name === 'Comparer')];
  if (!site || site.references !== site.exactReferences) return undefined;
  const hashing = site.declared.typeName;
  if (/^System\.(Ordinal\w*|CultureAware)Comparer$/.test(hashing))
    return { hashing, sorting: hashing, argument: (name) => `, (StringComparer)${name}.Comparer` };
  if (!hashing.startsWith('System.Collections.Generic.')) return undefined;
  return dictionary.type.args[0].base === 'System.String'
    ? { hashing, sorting: 'System.OrdinalComparer', argument: () => ', StringComparer.Ordinal' }
    : { hashing, sorting: hashing.replace('Equality', ''), argument: () => '' };
}

/** The bytes that describing the SortedList and its comparer adds, less those of the dictionary's comparer. */
function sortedListDescription(
  dictionary: Shape,
  [keys, values]: string[],
  { hashing, sorting: comparer }: Comparers,
): number {
  const args = dictionary.name.slice(DICTIONARY.length);
  return (
    descriptionCost(comparer, []) -
    descriptionCost(hashing, []) +
    descriptionCost(SORTED_LIST + args, [
      ['keys', `${keys}[]`],
      ['values', `${values}[]`],
      ['_size', 'System.Int32'],
      ['version', 'System.Int32'],
      ['comparer', comparer],
      ['keyList', `${SORTED_LIST}+KeyList${args}`],
      ['valueList', `${SORTED_LIST}+ValueList${args}`],
    ])
  );
}
