// What BinaryFormatter would write for samples.
import { primitiveNamed } from '../../../dotnet/primitives';
import { elementOf, NULLABLE, rankOf, type TypeName, typeNameText } from '../../../dotnet/type-names';
import type { InstanceCounts, Sample, Slot } from '../../of-type/sample';
import {
  arrayHeadCost,
  descriptionCost,
  nullsCost,
  prefixedCost,
  STREAM_ENVELOPE,
  SYSTEM_LIBRARY,
  textCost,
  typeCost,
  zeroCost,
} from './record-costs';
import { HeadLength } from './record-heads';

/** Stands in for the name of the user's assembly, which the source does not give. */
const OWN_LIBRARY = 'App, Version=1.0.0.0, Culture=neutral, PublicKeyToken=null';
const INT32 = 4;

/** The assembly that has the type in .NET Framework. */
function libraryOf({ base }: TypeName): string {
  if (!base.startsWith('System.')) return OWN_LIBRARY;
  if (base.includes('.HashSet`')) return SYSTEM_LIBRARY.replace('mscorlib', 'System.Core');
  return /\.(Queue|Stack|LinkedList|Sorted\w+|TreeSet|ObservableCollection)`/.test(base)
    ? SYSTEM_LIBRARY.replace('mscorlib', 'System')
    : SYSTEM_LIBRARY;
}

const qualifiedName = (type: TypeName): string => typeNameText(type, libraryOf);

/** The bytes in the file: in all, and of each type's own records, by its row. */
export function writtenSize(instanceCounts: Map<Sample, InstanceCounts>): {
  bytes: number;
  byRow: Map<string, number>;
} {
  const byRow = new Map<string, number>();
  const libraries = new Set<string>();
  let bytes = STREAM_ENVELOPE;
  for (const [sample, { inFile }] of instanceCounts) {
    if (inFile === 0 || sample.form === 'null' || sample.form === 'primitive') continue;
    const row = typeNameText(sample.type);
    const written = sample.slots.filter(({ isSkipped }) => !isSkipped);
    // Only the first record of a class describes its members.
    const needsDescription = sample.form !== 'string' && sample.form !== 'array' && !byRow.has(row);
    const own = inFile * recordCost(sample, written) + (needsDescription ? classDescriptionCost(sample, written) : 0);
    for (const type of [sample.type, ...written.map(({ declared }) => declared)]) libraries.add(libraryOf(type));
    byRow.set(row, (byRow.get(row) ?? 0) + own);
    bytes += own;
  }
  libraries.delete(SYSTEM_LIBRARY);
  for (const name of libraries) bytes += HeadLength.Library + textCost(name);
  return { bytes, byRow };
}

function classDescriptionCost({ type }: Sample, slots: Slot[]): number {
  const members = slots.map(({ name, value }): [string, string] => [name, qualifiedName(value.type)]);
  // A Nullable with a value is declared by the primitive's full name, in place of its code of one byte.
  const fullNames = slots.filter(isBoxed).reduce((sum, { value }) => sum + textCost(value.type.base) - 1, 0);
  return descriptionCost(qualifiedName(type), members) + fullNames;
}

function isBoxed({ declared, value }: Slot): boolean {
  return value.form === 'primitive' && declared.base === NULLABLE;
}

/** Without the strings and structs that are written inside it. */
function recordCost({ type, form, length = 0 }: Sample, slots: Slot[]): number {
  if (form === 'string') return HeadLength.String + prefixedCost(length);
  if (form !== 'array') return slots.reduce((sum, slot) => sum + slot.times * slotCost(slot), HeadLength.ClassWithId);
  const nulls = slots.reduce((sum, { value, times }) => sum + (value.form === 'null' ? times : 0), 0);
  const values = slots.reduce((sum, slot) => sum + (slot.value.form === 'null' ? 0 : slot.times * slotCost(slot)), 0);
  const element = elementOf(type);
  const rank = rankOf(type);
  const head =
    rank > 1
      ? HeadLength.BinaryArray + INT32 * rank + typeCost(qualifiedName(element))
      : arrayHeadCost(qualifiedName(element));
  // Only a plain vector has runs of nulls.
  return head + (rank > 1 || element.suffix ? nulls * HeadLength.Null : nullsCost(nulls)) + values;
}

function slotCost(slot: Slot): number {
  const { form, type, isShared } = slot.value;
  if (form === 'null') return HeadLength.Null;
  if (form === 'primitive') return zeroCost(primitiveNamed(type.base)) + (isBoxed(slot) ? HeadLength.Boxed : 0);
  // What is written in place is counted as a record of its own.
  const isInPlace = form === 'struct' || (form === 'string' && !slot.isRepeat && !isShared);
  return isInPlace ? 0 : HeadLength.Reference;
}
