import { endOf } from '../../../bytes/span';
import { BYTES_PER_STEP, isPause, progress, type Task } from '../../../bytes/task';
import { type Damage, Problems } from '../../../decode/problems';
import { HEADER_LENGTH } from '../../../size/serializers/binary-formatter/record-heads';
import { hasHeader } from '../records/find-stream';
import { RecordIndex } from '../records/record-index';
import { isByteArray } from '../records/shapes';
import { StreamIndexer } from '../records/stream-indexer';

/** The streams that each fill a `byte[]` of an outer index. They lie in the same bytes, so they keep their offsets. */
export interface NestedStreams {
  index: RecordIndex;
  /** By the array's record. */
  streamIn: Map<number, number>;
}

const MAX_LEVELS = 8;

/** One entry for each level of nesting, outermost first. */
export function* indexNestedStreams(outermost: RecordIndex, problems: Problems): Task<NestedStreams[]> {
  const levels: NestedStreams[] = [];
  let outer = outermost;
  while (outer.shapes.all.some(isByteArray)) {
    const level = yield* indexLevel(outer);
    if (level.streamIn.size === 0) break;
    if (levels.length === MAX_LEVELS) {
      const message = `This stream is nested in ${MAX_LEVELS + 1} others, and stays a byte[]: ByteLens opens ${MAX_LEVELS} levels.`;
      problems.warn(level.index.offset(0), `${message} Open its bytes as a file to go on.`);
      break;
    }
    levels.push(level);
    outer = level.index;
  }
  return levels;
}

function* indexLevel(outer: RecordIndex): Task<NestedStreams> {
  const { bytes } = outer;
  const index = new RecordIndex(bytes);
  const problems = new Problems();
  const indexer = new StreamIndexer(index, problems);
  const streamIn = new Map<number, number>();
  const clean = problems.mark();
  for (let record = 0; record < outer.count; record++) {
    if (isPause(record)) yield progress('Looking for nested streams', record, outer.count);
    const shape = outer.shape(record);
    if (!isByteArray(shape) || shape.rank > 1) continue;
    const start = outer.offset(record) + shape.headLength;
    const end = endOf(outer.span(record));
    if (end - start <= HEADER_LENGTH || !hasHeader(bytes, start)) continue;
    let damage: Damage | undefined;
    indexer.begin(start, end);
    while (!indexer.done) {
      damage = indexer.advance(BYTES_PER_STEP);
      yield progress('Indexing nested streams', indexer.at, bytes.length);
    }
    const stream = index.streams.length - 1;
    // In a valid stream every reference resolves, and only the root is a record that nothing refers to.
    const isValid =
      !damage &&
      problems.mark().warning === 0 &&
      index.ids.awaited === 0 &&
      indexer.idTracker.unreferenced <= 1 &&
      index.root(stream) >= 0;
    // MemoryStream.GetBuffer() leaves zeros behind a stream. With anything else behind it, the array stays bytes.
    if (isValid && bytes.isZero(indexer.at, end)) streamIn.set(record, stream);
    else index.dropLastStream();
    problems.dropSince(clean);
  }
  return { index, streamIn };
}
