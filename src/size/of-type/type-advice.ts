import { byteSize, count, plural } from '../../bytes/format';
import type { Change } from '../../dotnet/csharp/design';
import type { Member, SourceTypes } from '../../dotnet/csharp/source-types';
import { partsIn } from '../../dotnet/csharp/syntax';
import { typeOf } from '../../dotnet/heap/allocation';
import { capacityOf, DICTIONARY, LIST } from '../../dotnet/heap/grown-collections';
import type { Runtime } from '../../dotnet/heap/runtimes';
import { primitiveNamed } from '../../dotnet/primitives';
import { elementOf, simpleTypeName, typeKey, type TypeName, typeNameText } from '../../dotnet/type-names';
import {
  COMPARABLE,
  MAX_POOLED_STRING,
  MAX_STRUCT_BYTES,
  MIN_SORTED_LIST_ENTRIES,
  POOL_CODE,
  poolFor,
  SORTED_LIST,
  sortedListDetail,
  sortedListFor,
  structFor,
  TRIM,
} from '../advice/kinds';
import { likeliest, MIN_ADVISED_VALUES } from '../advice/ranking';
import type { Advice } from '../report';
import type { Estimate } from './estimate';
import type { Sample } from './sample';
import { nameOf } from './source-doubts';

/** Advice without its figures, and the change that they follow from. */
type Suggestion = Omit<Advice, 'fileBytes' | 'heapBytes'> & { change: Change; pooledBytes?: number };
/** A sample, and how many there are of its type. */
type Group = [sample: Sample, objects: number];

/** Declared in `library-source.ts`. */
const SLICE = typeOf('Advised.Slice');
/** An array's length is an Int32. */
const MAX_POOL_BYTES = 2 ** 31 - 1;
const inCode = (type: TypeName): string => simpleTypeName(typeNameText(type));
const isString = ({ base, suffix }: TypeName): boolean => base === 'System.String' && !suffix;

/** The kinds of advice that need no data. Each figure is the estimate less that of the changed types. */
export function adviseOnType(estimate: Estimate, runtime: Runtime): Advice[] {
  const byType = new Map<string, Group>();
  for (const [sample, { inMemory }] of estimate.instanceCounts) {
    const key = `${typeKey(sample.type)} ${sample.filled?.items}`;
    if (sample.allocate && inMemory > 0) byType.set(key, [sample, (byType.get(key)?.[1] ?? 0) + inMemory]);
  }
  const all = [...byType.values()];
  const heapBytes = estimate.heapBytes(runtime);
  const suggestions = [
    ...trim(all),
    ...sortedLists(estimate, all),
    ...structs(estimate, all, runtime),
    ...pools(estimate, all),
  ];
  return suggestions.map(({ change, pooledBytes = 0, ...advice }) => {
    const after = estimate.after(change);
    return {
      ...advice,
      fileBytes: estimate.file.bytes - after.file.bytes - pooledBytes,
      heapBytes: heapBytes - after.heapBytes(runtime) - pooledBytes,
    };
  });
}

function trim(all: Group[]): Suggestion[] {
  function spareIn([{ filled }, objects]: Group): number {
    const { items = 0, collection } = filled ?? {};
    return objects * (capacityOf(collection?.growth, items) - capacityOf(collection?.growth, items, true));
  }
  const [mostSpare] = likeliest(all, spareIn);
  const spareItems = all.reduce((sum, one) => sum + spareIn(one), 0);
  const { collection, items = 0 } = mostSpare?.[0].filled ?? {};
  if (spareItems === 0 || !collection) return [];
  const detail = `Collections that are grown by Add have room for ${plural(spareItems, 'more item')}.`;
  return [
    {
      ...TRIM,
      detail,
      code: `new ${inCode(collection.type)}(${items}) // with its size, for each collection`,
      change: { isTrimmed: true },
    },
  ];
}

function sortedLists({ types }: Estimate, all: Group[]): Suggestion[] {
  const canSort = (key: TypeName): boolean =>
    !key.suffix &&
    (primitiveNamed(key.base) > 0 || COMPARABLE.test(key.base) || types.declarationOf(key)?.kind === 'enum');
  const candidates = all.filter(
    ([{ type, filled }]) =>
      type.base === DICTIONARY &&
      !type.suffix &&
      (filled?.items ?? 0) >= MIN_SORTED_LIST_ENTRIES &&
      canSort(type.args[0]),
  );
  return likeliest(candidates, entriesIn).map((one) => {
    const [{ type }] = one;
    const to = typeOf(SORTED_LIST, ...type.args);
    const code = `new ${inCode(to)}(dictionary${isString(type.args[0]) ? ', StringComparer.Ordinal' : ''})`;
    return {
      ...sortedListFor(nameOf(type)),
      detail: sortedListDetail(entriesIn(one)),
      code,
      change: { swap: { from: typeKey(type), to }, exact: typeKey(to) },
    };
  });
}

function entriesIn([{ filled }, objects]: Group): number {
  return objects * (filled?.items ?? 0);
}

function structs(estimate: Estimate, all: Group[], runtime: Runtime): Suggestion[] {
  const { types, doubts } = estimate;
  const model = estimate.modelOn(runtime);
  const bases = new Set(
    types.sources.flatMap((source) =>
      source.types.flatMap((type) => type.bases.map((base) => partsIn(base).at(-1)?.name)),
    ),
  );
  // Structs are compared by value, so distinct objects could become equal as keys or in a set.
  const keys = new Set(
    all.flatMap(([{ filled }]) =>
      filled?.collection && /Dictionary|Set`|Sorted/.test(filled.collection.type.base)
        ? typeKey(filled.collection.contents[0])
        : [],
    ),
  );
  const candidates = all.filter(([{ type }, objects]) => {
    const declaration = types.declarationOf(type);
    if (
      objects < MIN_ADVISED_VALUES ||
      declaration?.kind !== 'class' ||
      types.isOfLibrary(type) ||
      bases.has(declaration.name)
    )
      return false;
    const [{ members }, ...derived] = types.levelsOf(type);
    return (
      derived.length === 0 &&
      !keys.has(typeKey(type)) &&
      !doubts.recursive.has(nameOf(type)) &&
      !members.some(({ kind }) => kind === 'event')
    );
  });
  return likeliest(candidates, ([, objects]) => objects).flatMap(([{ type }, objects]) => {
    const change = { asStruct: typeKey(type) };
    const changed = estimate.after(change).modelOn(runtime);
    const inline = changed.placer.sizeOf(changed.storage.ofType(type));
    const detail = `${count(objects)} objects take ${model.named(type).size} bytes and a reference each. As a struct, each takes ${inline}.`;
    const code = `[Serializable] struct ${types.declarationOf(type)?.name} { … } // in place of the class`;
    return inline <= MAX_STRUCT_BYTES ? { ...structFor(nameOf(type)), detail, code, change } : [];
  });
}

/** The elements of an array or a List, or the values of a Dictionary. */
function itemTypeOf(type: TypeName, types: SourceTypes): TypeName | undefined {
  if (type.suffix) return elementOf(type);
  const isCollection = (type.base === LIST || type.base === DICTIONARY) && types.isOfLibrary(type);
  return isCollection ? type.args.at(-1) : undefined;
}

function pools({ types, assumptions: { length }, instanceCounts }: Estimate, all: Group[]): Suggestion[] {
  const byMember = new Map<Member, number>();
  for (const [{ slots }, { inMemory }] of instanceCounts)
    for (const { member, isRepeat, isSkipped } of slots)
      if (member?.file && !isRepeat && !isSkipped && isString(member.type) && member.context.args.length === 0)
        byMember.set(member, (byMember.get(member) ?? 0) + inMemory);
  const inMembers = [...byMember].map(([member, strings]) => {
    const owner = member.context.declaration?.name;
    return {
      strings,
      place: `${owner}.${member.name}`,
      code: `public int ${member.name}Offset, ${member.name}Length; // in place of ${owner}.${member.name}`,
      change: { pooled: member },
    };
  });
  const inCollections = all.flatMap((one) => {
    const [{ type }] = one;
    const item = itemTypeOf(type, types);
    if (!item || !isString(item)) return [];
    const to = type.suffix ? { ...SLICE, suffix: type.suffix } : typeOf(type.base, ...type.args.slice(0, -1), SLICE);
    const code = `struct Slice { public int Offset, Length; } // for a ${inCode(to)}`;
    return {
      strings: entriesIn(one),
      place: (type.base === DICTIONARY ? 'the values of ' : '') + nameOf(type),
      code,
      change: { swap: { from: typeKey(type), to } },
    };
  });
  const candidates = [...inMembers, ...inCollections].filter(
    ({ strings }) => strings >= MIN_ADVISED_VALUES && length > 0 && length <= MAX_POOLED_STRING,
  );
  return likeliest(candidates, ({ strings }) => strings).map(({ strings, place, code, change }) => {
    const pooledBytes = strings * length;
    const warning = pooledBytes <= MAX_POOL_BYTES ? '' : ' That is more than one array holds, so it needs several.';
    const detail = `${count(strings)} strings each pay for a header and two bytes a letter, for ${byteSize(pooledBytes)} of text.${warning}`;
    return { ...poolFor(place), detail, code: `${POOL_CODE}\n${code}`, change, pooledBytes };
  });
}
