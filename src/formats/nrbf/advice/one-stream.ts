import { count } from '../../../bytes/format';
import { Population } from '../../../dotnet/heap/allocation';
import { REFERENCE } from '../../../dotnet/heap/storage';
import { PRIMITIVE_WIDTHS, primitiveNamed } from '../../../dotnet/primitives';
import { parseTypeName } from '../../../dotnet/type-names';
import { BREAKS_OLD_FILES } from '../../../size/advice/kinds';
import { arrayHeadCost, describedCost, STREAM_ENVELOPE } from '../../../size/serializers/binary-formatter/record-costs';
import { HeadLength } from '../../../size/serializers/binary-formatter/record-heads';
import { type Adviser, type Evidence, identifier, saved } from './evidence';

const MIN_STREAMS = 3;

export const oneStream: Adviser = (evidence) => {
  const { index, heap } = evidence;
  const streams = index.streams.length;
  if (streams < MIN_STREAMS || index.root(0) < 0) return [];
  const root = index.shape(index.root(0));
  const primitive = primitiveNamed(root.name);
  const element = parseTypeName(root.name);
  const isInline = heap.model.storage.ofType(element) !== REFERENCE;
  const change = new Population();
  change.add({ kind: 'array', element, row: '' }, streams);
  let before = 0;
  for (let stream = 0; stream < streams; stream++) {
    const record = index.root(stream);
    if (record < 0 || index.shape(record).name !== root.name || root.kind === 'method') return [];
    before += index.length(index.streams.get(stream));
    if (isInline) change.add(heap.loading.objectOf(index.shape(record)), 0, -1);
  }
  const references = isInline || root.kind === 'string' ? 0 : streams * HeadLength.Reference;
  const records = before - streams * STREAM_ENVELOPE - repeatedDescriptionBytes(evidence) + references;
  if (primitive && !PRIMITIVE_WIDTHS[primitive]) return [];
  const after =
    STREAM_ENVELOPE + arrayHeadCost(root.name) + (primitive ? streams * PRIMITIVE_WIDTHS[primitive] : records);
  return [
    {
      id: 'one-stream',
      title: 'Write one array, not many streams',
      detail: `Each of the ${count(streams)} streams repeats a header and its type descriptions.`,
      effort: 'small',
      risk: `The file can no longer be added to, or read a part at a time. ${BREAKS_OLD_FILES}`,
      code: `${identifier(root.simpleName)}[] all = …;\nformatter.Serialize(stream, all); // once`,
      fileBytes: saved({ before, after }),
      heapBytes: heap.saving(change),
    },
  ];
};

/** What one stream would not write again: libraries, and each description of a class after its first. */
function repeatedDescriptionBytes({ index, census }: Evidence): number {
  // By name, since one class can have several shapes.
  const seen = new Set<string>();
  let bytes = census.laterLibraryBytes;
  for (const shape of index.shapes.all) {
    const { described } = census.shapes[shape.number];
    if (described === 0) continue;
    const repeats = seen.has(shape.name) ? described : described - 1;
    seen.add(shape.name);
    if (shape.kind === 'class') bytes += repeats * describedCost(shape);
  }
  return bytes;
}
