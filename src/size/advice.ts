import { byteSize, count, plural } from '../bytes/format';
import { PRIMITIVE_NAMES, primitiveNamed } from '../decoders/nrbf/primitives';
import type { RecordIndex } from '../decoders/nrbf/record-index';
import { Head, HEADER_LENGTH } from '../decoders/nrbf/record-types';
import { propertyName } from '../decoders/nrbf/type-names';
import type { HeapModel } from '../dotnet/heap/heap-model';
import { primitiveStorage, REFERENCE, sized } from '../dotnet/heap/storage';
import type { Census } from './census';
import type { HeapTotals } from './heap-totals';
import type { LengthTally } from './length-tally';
import type { Advice } from './report';
import type { Retention } from './retention';
import { SHORT_STRING } from './string-census';

/** A change of design is worth naming only for this many values. */
const MANY = 32;
const TINY_STRUCT = 32;
const DELEGATE_HOLDER = 'System.DelegateSerializationHolder';

export interface Evidence {
  index: RecordIndex;
  census: Census;
  retention: Retention;
  model: HeapModel;
  heap: HeapTotals;
}

type Adviser = (evidence: Evidence) => Advice[];

function stringBytes({ runtime }: HeapModel, lengths: LengthTally): number {
  return lengths.objectBytes(runtime.stringOverhead, 2, runtime.pointer);
}

const shareStrings: Adviser = ({ census: { strings }, model }) => [
  {
    id: 'share-strings',
    title: 'Share equal strings',
    detail: `${plural(strings.repeatCount, 'string repeats', 'strings repeat')} the text of an earlier one. Pass them through a dictionary or string.Intern before saving, and each becomes a reference.`,
    fileBytes: strings.wastedBytes,
    heapBytes: stringBytes(model, strings.repeats),
  },
];

const poolStrings: Adviser = ({ census: { strings }, model }) => {
  const { short, shortUtf8 } = strings;
  if (short.count < MANY) return [];
  const { pointer } = model.runtime;
  const now = stringBytes(model, short);
  const asArrays = now - shortUtf8.objectBytes(3 * pointer, 1, pointer);
  const pooled = model.placer.array(sized(1), shortUtf8.total) + short.count * (8 - pointer);
  const encoding = shortUtf8.total === short.total ? 'one byte a character' : 'UTF-8';
  return [
    {
      id: 'pool-strings',
      title: 'Pack short strings into one pool',
      detail:
        `${count(short.count)} strings of up to ${SHORT_STRING} bytes take ${byteSize(now)} for ${byteSize(shortUtf8.total)} of text. ` +
        `Keep the text end to end in one byte[] (${encoding}), with an offset and a length in place of each reference. ` +
        `A byte[] for each string would ${asArrays > 0 ? `save only ${byteSize(asArrays)}` : `cost ${byteSize(-asArrays)} more`}, since each array has a header too.`,
      // Two Int32s stand where a record type, an id and a length did.
      fileBytes: -2 * short.count,
      heapBytes: now - pooled,
    },
  ];
};

const sortedArrays: Adviser = ({ heap: { asSortedArrays: saving } }) => [
  {
    id: 'sorted-arrays',
    title: 'Replace large dictionaries with sorted arrays',
    detail: `${count(saving.count)} entries each pay for a hash code, a link and a bucket. If they are mostly read, keep keys and values in two arrays and use Array.BinarySearch.`,
    fileBytes: saving.fileBytes,
    heapBytes: saving.heapBytes,
  },
];

const structs: Adviser = ({ index, census, model }) => {
  const classes = new Map(
    index.shapes.all.filter((shape) => shape.kind === 'class').map((shape) => [shape.name, shape]),
  );
  return index.shapes.all.flatMap((array) => {
    const { exactReferences: objects, elements } = census.shapes[array.number];
    const shape = classes.get(array.element.typeName);
    if (objects < MANY || !shape || shape.name.startsWith('System.') || census.shapes[shape.number].shared > 0)
      return [];
    const levels = model.storage.levels(shape);
    const holdsItself = shape.members.some((member) => member.typeName === shape.name);
    const size = model.placer.sizeOf({ kind: 'struct', fields: levels[0], auto: false });
    if (levels.length > 1 || holdsItself || size > TINY_STRUCT) return [];
    const instance = model.instance(shape).size;
    return {
      id: 'structs',
      title: `Make ${shape.shortName} a struct`,
      detail: `${count(objects)} objects in arrays and lists take ${instance} bytes and a reference each, and none is shared. As a struct, each takes ${size}.`,
      fileBytes: objects * Head.Reference - (elements - objects) * (Head.ClassWithId + shape.runBytes[0]),
      heapBytes: objects * instance + elements * (model.runtime.pointer - size),
    };
  });
};

const unbox: Adviser = ({ census, model }) =>
  census.boxes.flatMap(({ inUniformArrays: boxes, uniformElements: elements }, primitive) => {
    if (boxes < MANY) return [];
    const [name, box, size] = [
      PRIMITIVE_NAMES[primitive],
      model.box(primitive).size,
      model.placer.sizeOf(primitiveStorage(primitive)),
    ];
    return {
      id: 'unbox',
      title: `Use an array or list of ${name}`,
      detail: `${count(boxes)} values in object arrays are boxed, at ${box} bytes and a reference each. Unboxed, each takes ${size}.`,
      fileBytes: Head.Boxed * boxes - (elements - boxes) * size,
      heapBytes: boxes * box + elements * (model.placer.sizeOf(REFERENCE) - size),
    };
  });

const enums: Adviser = ({ index, census, model }) =>
  index.shapes.all.flatMap((shape) =>
    census.shapes[shape.number].members.flatMap(({ strings }, i) => {
      if (!strings || strings.count < MANY || shape.name.startsWith('System.')) return [];
      const name = propertyName(shape.members[i].name);
      const levels = model.storage.levels(shape);
      const withEnum = levels.map((level) =>
        level.map((field) => (field.name === name ? { name, storage: sized(4) } : field)),
      );
      const shrinkage = model.placer.instance(levels).size - model.placer.instance(withEnum).size;
      return {
        id: 'enum',
        title: `Make ${shape.shortName}.${name} an enum`,
        detail: `Its ${count(strings.count)} strings have only ${plural(strings.distinct.size, 'distinct value')}. In the file an enum takes 13 bytes; a plain int takes 4.`,
        fileBytes: strings.bytes - strings.count * (Head.ClassWithId + 4),
        heapBytes: stringBytes(model, strings.lengths) + shrinkage * census.shapes[shape.number].onHeap,
      };
    }),
  );

const trim: Adviser = ({ heap: { spareCapacity: spare } }) => [
  {
    id: 'trim-capacity',
    title: 'Trim spare capacity',
    detail: `Collections have room for ${plural(spare.count, 'more item')}, and load with the capacity that they were saved with. Set Capacity to Count, or call TrimExcess, before saving.`,
    fileBytes: spare.fileBytes,
    heapBytes: spare.heapBytes,
  },
];

const delegates: Adviser = ({ index, retention }) => {
  const holder = index.shapes.all.find((shape) => shape.name === DELEGATE_HOLDER && shape.instances > 0);
  if (!holder) return [];
  return [
    {
      id: 'non-serialized-delegate',
      title: 'Mark delegates and events [NonSerialized]',
      detail: `A delegate is saved at ${retention.path(holder.firstRecord)}, and with it every object that its targets reach. For an event, write [field: NonSerialized].`,
      fileBytes: retention.byType.get(DELEGATE_HOLDER) ?? 0,
      heapBytes: 0,
    },
  ];
};

/** One length, the kind of element, its name behind a prefix, and its library's id. */
function classArrayHead(elementType: string): number {
  return Head.BinaryArray + 4 + 1 + (1 + elementType.length) + 4;
}

const oneStream: Adviser = ({ index, census }) => {
  const streams = index.streams.length;
  const rootType = (stream: number): string | undefined =>
    index.root(stream) < 0 ? undefined : index.shape(index.root(stream)).name;
  const type = streams > 2 ? rootType(0) : undefined;
  for (let stream = 1; type && stream < streams; stream++) if (rootType(stream) !== type) return [];
  if (!type) return [];
  const repeatedDescriptions = index.shapes.all.reduce(
    (sum, shape) =>
      sum +
      (shape.kind === 'class'
        ? (census.shapes[shape.number].described - 1) * (shape.headLength - Head.ClassWithId)
        : 0),
    census.laterLibraryBytes,
  );
  const { payload, typeMetadata, references, framing } = census.categories;
  const envelope = HEADER_LENGTH + Head.MessageEnd;
  // A DateTime at the root is written twice: as ticks, and with its kind.
  const values = type === 'System.DateTime' ? payload / 2 : payload;
  const asPrimitives = payload + typeMetadata + references + framing - (envelope + Head.PrimitiveArray + values);
  const array = classArrayHead(type) + (type === 'System.String' ? 0 : streams * Head.Reference);
  const asObjects = repeatedDescriptions + streams * envelope - (envelope + array);
  return [
    {
      id: 'one-stream',
      title: 'Write one array, not many streams',
      detail: `Each of the ${count(streams)} streams repeats a header and its type descriptions. Put the values in an array and call Serialize once.`,
      fileBytes: primitiveNamed(type) ? asPrimitives : asObjects,
      heapBytes: 0,
    },
  ];
};

const ADVISERS = [shareStrings, poolStrings, sortedArrays, structs, unbox, enums, trim, delegates, oneStream];

export function adviseOn(evidence: Evidence): Advice[] {
  return ADVISERS.flatMap((adviser) => adviser(evidence));
}

/** Keeps the advice that saves at least 1% of the file or the heap and pays overall, the largest saving first. */
export function ranked(advice: Advice[], fileBytes: number, heapBytes: number): Advice[] {
  const total = (one: Advice): number => one.fileBytes + one.heapBytes;
  const matters = (saved: number, whole: number): boolean => saved >= Math.max(16, whole / 100);
  return advice
    .filter((one) => total(one) > 0 && (matters(one.fileBytes, fileBytes) || matters(one.heapBytes, heapBytes)))
    .sort((a, b) => total(b) - total(a));
}
