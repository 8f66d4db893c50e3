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
import { Head } from './record-heads';

const OWN_LIBRARY = 'App, Version=1.0.0.0, Culture=neutral, PublicKeyToken=null';
const INT32 = 4;

function libraryOf({ base }: TypeName): string {
  if (!base.startsWith('System.')) return OWN_LIBRARY;
  if (base.includes('.HashSet`')) return SYSTEM_LIBRARY.replace('mscorlib', 'System.Core');
  return /\.(Queue|Stack|LinkedList|Sorted\w+|TreeSet|ObservableCollection)`/.test(base)
    ? SYSTEM_LIBRARY.replace('mscorlib', 'System')
    : SYSTEM_LIBRARY;
}

const spelled = (type: TypeName): string => typeNameText(type, libraryOf);

/** The bytes in the file: in all, and of each type's own records, by its row. */
export function writtenSize(multitudes: Map<Sample, InstanceCounts>): { bytes: number; byRow: Map<string, number> } {
  const byRow = new Map<string, number>();
  const libraries = new Set<string>();
  let bytes = STREAM_ENVELOPE;
  for (const [sample, { inFile }] of multitudes) {
    if (inFile === 0 || sample.form === 'null' || sample.form === 'primitive') continue;
    const row = typeNameText(sample.type);
    const written = sample.slots.filter(({ isSkipped }) => !isSkipped);
    const isDescribed = sample.form === 'string' || sample.form === 'array' || byRow.has(row);
    const own = inFile * recordCost(sample, written) + (isDescribed ? 0 : describe(sample, written));
    for (const type of [sample.type, ...written.map(({ declared }) => declared)]) libraries.add(libraryOf(type));
    byRow.set(row, (byRow.get(row) ?? 0) + own);
    bytes += own;
  }
  libraries.delete(SYSTEM_LIBRARY);
  return { bytes: [...libraries].reduce((sum, name) => sum + Head.Library + textCost(name), bytes), byRow };
}

/** A member is declared as the class of its value, so a Nullable that has one names a primitive in full. */
function describe({ type }: Sample, slots: Slot[]): number {
  const boxes = slots.filter(isBoxed).reduce((sum, { value }) => sum + textCost(value.type.base) - 1, 0);
  return (
    boxes +
    descriptionCost(
      spelled(type),
      slots.map(({ name, value }) => [name, spelled(value.type)]),
    )
  );
}

function isBoxed({ declared, value }: Slot): boolean {
  return value.form === 'primitive' && declared.base === NULLABLE;
}

/** Without the strings and structs that are written inside it. */
function recordCost({ type, form, length = 0 }: Sample, slots: Slot[]): number {
  if (form === 'string') return Head.String + prefixedCost(length);
  if (form !== 'array') return slots.reduce((sum, slot) => sum + slot.times * slotCost(slot), Head.ClassWithId);
  const nulls = slots.reduce((sum, { value, times }) => sum + (value.form === 'null' ? times : 0), 0);
  const values = slots.reduce((sum, slot) => sum + (slot.value.form === 'null' ? 0 : slot.times * slotCost(slot)), 0);
  const [element, rank] = [elementOf(type), rankOf(type)];
  const head =
    rank > 1 ? Head.BinaryArray + INT32 * rank + typeCost(spelled(element)) : arrayHeadCost(spelled(element));
  // Only a plain vector has runs of nulls.
  return head + (rank > 1 || element.suffix ? nulls * Head.Null : nullsCost(nulls)) + values;
}

function slotCost(slot: Slot): number {
  const { form, type, isShared } = slot.value;
  if (form === 'null') return Head.Null;
  if (form === 'primitive') return zeroCost(primitiveNamed(type.base)) + (isBoxed(slot) ? Head.Boxed : 0);
  return form === 'struct' || (form === 'string' && !slot.isRepeat && !isShared) ? 0 : Head.Reference;
}
