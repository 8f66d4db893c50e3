// Says for which types the heap size is an estimate, and why.
import { measuredClass } from '../../../dotnet/heap/measured';
import type { Runtime } from '../../../dotnet/heap/runtimes';
import { REFERENCE } from '../../../dotnet/heap/storage';
import { primitiveNamed } from '../../../dotnet/primitives';
import { NULLABLE, parseTypeName, typeKey, type TypeName } from '../../../dotnet/type-names';
import type { Caveat } from '../../../size/report';
import type { ObjectGraph } from '../data/graph';
import { isEnum, type Shape } from '../records/shapes';
import { knownBaseOf } from './known-classes';
import { loaderOf } from './loaders';
import type { StreamStorage } from './stream-storage';

/** The runtime's types whose members are all of their fields. */
const WRITTEN_WHOLE =
  /^System\.(Object|DateTime|TimeSpan|Decimal|(Value)?Tuple`\d|ArraySegment`1|Ordinal\w*Comparer|Collections\.Generic\.\w+Comparer(`1)?|.*\+(KeyValuePairComparer|DictionaryNode|DelegateEntry))$/;
/** An identifier, or a name that the compilers of C#, F# or Visual Basic make up, perhaps after `Base+`. */
const FIELD_NAME = /^(.+\+)?([\p{L}_][\p{L}\p{N}_]*|<.+>\w*|[\w.]+@\w*|\$.*)$/u;

/** `isLive` says whether any object of a class stays after loading. */
export function caveatsFor(
  graph: ObjectGraph,
  storage: StreamStorage,
  runtime: Runtime,
  isLive: (shape: Shape) => boolean,
): Caveat[] {
  const classes = graph.index.shapes.all.filter((shape) => shape.kind === 'class' && shape.instances > 0);
  const caveats = new Map<string, string>();
  const seen = new Set(classes.map((shape) => typeKey(shape.type)));
  const isUnseen = (type: TypeName): boolean =>
    !type.suffix && !seen.has(typeKey(type)) && storage.ofType(type) === REFERENCE;

  function noteNullables(type: TypeName): void {
    if (type.base === NULLABLE && type.args.length === 1 && isUnseen(type.args[0]))
      caveats.set(
        typeKey(type.args[0]),
        'It is null wherever it stands, so its fields are not in the stream. It is counted as one reference.',
      );
  }

  for (const shape of graph.index.shapes.all.filter(isLive)) {
    const declared = shape.kind === 'array' ? [shape.element] : shape.members;
    for (const { typeName } of declared) noteNullables(parseTypeName(typeName));
    if (shape.kind === 'external')
      caveats.set(shape.name, 'It stayed in the memory of the process that wrote the stream, and is not counted.');
    if (shape.kind !== 'class') continue;
    const doubt = doubtAbout(graph, shape, runtime);
    if (doubt) caveats.set(shape.name, doubt);
    if (!isEmptyWithCapacity(graph, shape)) continue;
    for (const type of shape.type.args) {
      if (!isUnseen(type) || type.base === 'System.String' || type.base === 'System.Object') continue;
      caveats.set(
        typeKey(type),
        'An empty collection has room for it, and the stream has none to show whether it is a struct. It is counted as a class.',
      );
    }
  }
  return [...caveats].map(([type, message]) => ({ type, message }));
}

/** A hash table that writes no array of items, and still allocates its arrays when it is loaded. */
function isEmptyWithCapacity(graph: ObjectGraph, shape: Shape): boolean {
  const collection = graph.collectionShape(shape);
  if (!collection || collection.capacity < 0 || collection.items >= 0) return false;
  return (graph.collectionParts(shape.firstRecord)?.capacity ?? 0) > 0;
}

function doubtAbout(graph: ObjectGraph, shape: Shape, runtime: Runtime): string | undefined {
  if (!shape.typed) return 'The stream gives no types for its members, so each is counted as a reference.';
  const loader = loaderOf(graph, shape);
  const known = knownBaseOf(graph, shape);
  if (loader?.doubt) return loader.doubt;
  if (known) {
    // Framework's classes were not measured. Mono's stand in for them, which is safe where all runtimes agree.
    const isAlike =
      known.name.startsWith('System.Collections.') ||
      measuredClass(known.name)?.struct ||
      measuredClass(known.name)?.fields === measuredClass(known.name, runtime)?.fields;
    return runtime.family.startsWith('netfx') && !isAlike
      ? "It is counted with the fields that Mono's has, which may differ from .NET Framework's."
      : undefined;
  }
  if (loader || isEnum(shape) || primitiveNamed(shape.name) || WRITTEN_WHOLE.test(shape.type.base)) return undefined;
  if (shape.name.startsWith('System.'))
    return "ByteLens has not measured this class of the runtime, so it is counted as the members that it wrote. Memory outside the managed heap, such as a picture's, is not counted.";
  return shape.members.every(({ name }) => FIELD_NAME.test(name))
    ? undefined
    : 'Its members have names that no field can have, so it writes itself. They are counted as if they were its fields.';
}
