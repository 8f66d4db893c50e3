import { count } from '../../../bytes/format';
import { type Allocation, BOXES, OBJECT_TYPE, Population, typeOf } from '../../../dotnet/heap/allocation';
import { nullable, REFERENCE } from '../../../dotnet/heap/storage';
import { PRIMITIVE_NAMES, primitiveTypeName } from '../../../dotnet/primitives';
import { NULLABLE, simpleTypeName, typeKey } from '../../../dotnet/type-names';
import { BREAKS_OLD_FILES, MAX_STRUCT_BYTES, structFor } from '../../../size/advice/kinds';
import { likeliest, MIN_ADVISED_VALUES } from '../../../size/advice/ranking';
import type { Advice } from '../../../size/report';
import {
  arrayHeadCost,
  nullableName,
  typeCost,
  zeroCost,
} from '../../../size/serializers/binary-formatter/record-costs';
import { HeadLength } from '../../../size/serializers/binary-formatter/record-heads';
import { splitMember } from '../data/twins';
import type { Redesign } from '../heap/stream-storage';
import type { Shape } from '../records/shapes';
import type { Site } from '../size/tallies';
import { type Adviser, declaredName, type Evidence, saved, variableFor } from './evidence';

/** A crafted struct may hold itself. */
const MAX_NESTING = 4;

/** The bytes of a struct that is all zeros, which is what the unused capacity of a list of them holds. */
function defaultCost(evidence: Evidence, shape: Shape, depth = 0): number {
  const { index, heap } = evidence;
  const storages = heap.model.storage.slots(shape);
  return shape.members.reduce((sum, { primitive, typeName }, slot) => {
    if (primitive) return sum + zeroCost(primitive);
    const isStruct = storages[slot] !== REFERENCE && !shape.nullIn[slot] && depth < MAX_NESTING;
    const inner = isStruct ? index.shapes.all.find((one) => one.name === typeName && one.seenNested) : undefined;
    return sum + (inner ? defaultCost(evidence, inner, depth + 1) : HeadLength.Null);
  }, HeadLength.ClassWithId);
}

/** A site, and the class or array type that has it. */
interface OwnedSite {
  owner: Shape;
  site: Site;
}

function sitesByDeclaredType({ index, census }: Evidence): Map<string, OwnedSite[]> {
  const byType = new Map<string, OwnedSite[]>();
  for (const owner of index.shapes.all) {
    for (const site of census.shapes[owner.number].sites) {
      const sites = byType.get(site.declared.typeName) ?? [];
      sites.push({ owner, site });
      byType.set(site.declared.typeName, sites);
    }
  }
  return byType;
}

function sizeAsStruct({ heap }: Evidence, shape: Shape): number {
  const [fields] = heap.model.storage.levels(shape);
  return heap.model.placer.sizeOf({ kind: 'struct', fields, auto: false });
}

export const structs: Adviser = (evidence) => {
  const { graph, index, census, survey, heap } = evidence;
  const sitesByType = sitesByDeclaredType(evidence);
  const baseClasses = new Set(
    index.shapes.all.flatMap(({ members }) => members.map(({ name }) => splitMember(name).base)),
  );
  const candidates = index.shapes.all.filter((shape) => {
    const { onHeap, shared } = census.shapes[shape.number];
    if (census.ownership(shape) !== 'own' || onHeap < MIN_ADVISED_VALUES || shared > 0) return false;
    if (shape.seenNested || baseClasses.has(shape.simpleName)) return false;
    const hasBaseClass = heap.model.storage.levels(shape).length > 1;
    // A site that also holds another class, or that is inside the class itself, needs a reference.
    const isExact = sitesByType
      .get(shape.name)
      ?.every(({ owner, site }) => site.references === site.exactReferences && owner !== shape);
    return (
      isExact && !hasBaseClass && !graph.collectionShape(shape) && sizeAsStruct(evidence, shape) <= MAX_STRUCT_BYTES
    );
  });
  return likeliest(candidates, (shape) => shape.instances).flatMap((shape): Advice[] => {
    const sites = sitesByType.get(shape.name) ?? [];
    const objects = sites.reduce((sum, { site }) => sum + site.references, 0);
    // Structs are compared by value, so keys that are distinct objects could become equal.
    const isKey = sites.some(
      ({ owner, site }) => owner.type.base.endsWith('KeyValuePair`2') && site === census.shapes[owner.number].sites[0],
    );
    if (isKey || objects < census.shapes[shape.number].onHeap) return [];
    const change = new Population();
    change.add(heap.loading.objectOf(shape), 0, -objects);
    const size = { before: objects * HeadLength.Reference, after: 0 };
    const nullablePairs = new Set<string>();
    let hasNulls = false;
    for (const { owner, site } of sites) {
      // Nulls in the unused capacity of lists become structs of zeros. Any other null calls for a Nullable.
      const { places = 0, bytes = 0 } = survey.lists.get(owner) ?? {};
      const { lengths } = census.shapes[owner.number];
      hasNulls ||= site.nulls > places;
      if (site.nulls === places) {
        size.before += bytes;
        size.after += places * defaultCost(evidence, shape);
      } else if (owner.kind === 'array') {
        change
          .addAll(heap.loading.vectorOf(owner), lengths, -1)
          .addAll({ kind: 'array', element: typeOf(NULLABLE, shape.type), row: '' }, lengths);
        size.after += lengths.count * (arrayHeadCost(nullableName(shape.name, shape.library)) - owner.headLength);
      } else nullablePairs.add(owner.type.args.map(typeKey).join());
    }
    const argument: Redesign['argument'] = ({ args }, position, storage) =>
      typeKey(args[position] ?? OBJECT_TYPE) === typeKey(shape.type) && nullablePairs.has(args.map(typeKey).join())
        ? nullable(storage)
        : undefined;
    const inline = sizeAsStruct(evidence, shape);
    const name = declaredName(shape.type.base);
    return [
      {
        ...structFor(shape.shortName),
        detail: `${count(objects)} objects take ${heap.model.instance(shape).size} bytes and a reference each, and none is shared. As a struct, each takes ${inline}.`,
        code: `[Serializable] struct ${name} { … } // in place of the class${hasNulls ? `, with ${name}? where it can be null` : ''}`,
        fileBytes: saved(size),
        heapBytes: heap.saving(change, { asStruct: shape, argument }),
      },
    ];
  });
};

export const unbox: Adviser = (evidence) => {
  const { index, census, survey, heap } = evidence;
  return PRIMITIVE_NAMES.flatMap((primitiveName, primitive): Advice[] => {
    const arrays = census.boxArrays.filter((one) => one.primitive === primitive && index.shape(one.record).rank === 1);
    const boxes = arrays.reduce((sum, one) => sum + one.boxes, 0);
    if (boxes < MIN_ADVISED_VALUES) return [];
    const usedLengthOf = (record: number): number => survey.liveObjects.get(record) ?? index.elementCount(record);
    const hasNulls = arrays.some((one) => usedLengthOf(one.record) > one.boxes);
    const typeName = primitiveTypeName(primitive);
    const element = hasNulls ? typeOf(NULLABLE, typeOf(typeName)) : typeOf(typeName);
    const typed: Allocation = { kind: 'array', element, row: '' };
    const change = new Population();
    change.add(BOXES[primitive], 0, -boxes);
    const elementName = hasNulls ? nullableName(typeName) : typeName;
    // What holds the arrays declares their type once.
    const size = {
      before: typeCost('System.Object[]'),
      after: typeCost(`${elementName}[]`) + arrays.length * arrayHeadCost(elementName),
    };
    for (const { record, boxes: held, boxBytes } of arrays) {
      const shape = index.shape(record);
      const length = index.elementCount(record);
      change.add(heap.loading.vectorOf(shape), length, -1);
      change.add(typed, length);
      size.before += index.length(record);
      // A Nullable is written as a box is.
      size.after += hasNulls
        ? index.length(record) - shape.headLength
        : boxBytes - held * HeadLength.Boxed + (length - held) * zeroCost(primitive);
    }
    const [{ record: largest }] = likeliest(arrays, (one) => one.boxes);
    const keyword = simpleTypeName(typeName) + (hasNulls ? '?' : '');
    const isList = evidence.retention.isBacking(largest);
    const collection = isList ? evidence.retention.tree.paths.parentOf(largest) : largest;
    const name = variableFor(evidence, collection).replace(/\[.*/, '');
    return [
      {
        id: 'unbox',
        title: `Use an array or list of ${primitiveName}`,
        detail: `${count(boxes)} values in object arrays are boxed, at ${heap.model.sizeOf(BOXES[primitive])} bytes and a reference each. Unboxed, each takes ${heap.model.placer.sizeOf(heap.model.storage.ofType(element))}.`,
        effort: 'small',
        risk: `It can then hold no other type. ${BREAKS_OLD_FILES}`,
        code: `${isList ? `List<${keyword}>` : `${keyword}[]`} ${name}; // in place of ${isList ? 'the list of objects' : 'object[]'}`,
        fileBytes: saved(size),
        heapBytes: heap.saving(change),
      },
    ];
  });
};
