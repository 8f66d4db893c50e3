import { Refusal } from '../../bytes/errors';
import { isPause, progress, type Task } from '../../bytes/task';
import { childAt, countOf, documentsOf, isContainer, isNull, rawBytesOf } from '../../data/children';
import { scalar, valueBase } from '../../data/make';
import { type Container, type Data, NO_ID, type Value } from '../../data/value';
import type { OtherFormat } from '../report';
import { json } from './json';
import { messagePack } from './message-pack';
import { protobuf } from './protobuf';
import { TUPLE } from './serializer';

const SERIALIZERS = [json, messagePack, protobuf];
/** Many collections may wrap one list, and each is walked for itself. */
const STEPS_PER_BYTE = 16;
const ALWAYS_ALLOWED_STEPS = 1_000_000;

const enum Seen {
  Never,
  Open,
  Done,
}

interface Frame {
  container: Container;
  /** In a map, 2i is a key and 2i + 1 its value. */
  position: number;
  end: number;
  sums: number[];
  key?: { value: Value; sizes: number[] };
}

/** What the data would take in the formats that take BinaryFormatter's place. They write trees, and know no references. */
export function* serializedSizes(data: Data): Task<OtherFormat[]> {
  const walk = new SizeWalk(data);
  const documents = documentsOf(data.root);
  const totals = SERIALIZERS.map(() => 0);
  for (let i = 0; i < (documents?.count ?? 1); i++) {
    const root = asWritten(documents?.at(i).value ?? data.root);
    const sizes = yield* walk.sizesOf(root);
    SERIALIZERS.forEach((one, k) => (totals[k] += one.root?.(root, sizes[k], walk.doubts[k]) ?? sizes[k]));
  }
  return SERIALIZERS.map(({ id, name, assumes }, k) => ({
    id,
    name,
    assumes,
    bytes: Math.min(totals[k], Number.MAX_SAFE_INTEGER),
    doubts: [...walk.commonDoubts, ...walk.doubts[k]],
  }));
}

/** A stream inside a `byte[]` stays bytes to a serializer. */
function asWritten(value: Value): Value {
  return rawBytesOf(value) ?? value;
}

class SizeWalk {
  readonly doubts = SERIALIZERS.map(() => new Set<string>());
  readonly commonDoubts = new Set<string>();
  private readonly seen: Uint8Array;
  private readonly known: Float64Array;
  private steps = 0;

  constructor(private readonly data: Data) {
    this.seen = new Uint8Array(data.idCount);
    this.known = new Float64Array(data.idCount * SERIALIZERS.length);
  }

  *sizesOf(root: Value): Task<number[]> {
    const { inputBytes } = this.data;
    const stack: Frame[] = [];
    let [value, sizes] = [root, this.enter(root, stack)];
    for (let frame; (frame = stack.at(-1));) {
      if (sizes) this.add(frame, value, sizes);
      if (frame.position < frame.end) {
        value = asWritten(childAt(frame.container, frame.position));
        if (value.id !== NO_ID && this.seen[value.id] === Seen.Open) {
          this.commonDoubts.add('The objects form cycles, which it cannot write. Each way back is counted as null.');
          value = scalar(valueBase(value), null);
        }
        sizes = this.enter(value, stack);
      } else {
        const { container, sums } = frame;
        stack.pop();
        [value, sizes] = [
          container,
          this.remember(
            container,
            SERIALIZERS.map((one, k) => one.whole(container, sums[k], this.doubts[k])),
          ),
        ];
      }
      if (!isPause(this.steps++)) continue;
      if (this.steps > ALWAYS_ALLOWED_STEPS + STEPS_PER_BYTE * inputBytes)
        throw new Refusal('Too many collections share their items for the size in other formats to be worked out.');
      yield progress('Trying other formats', value.offset, inputBytes);
    }
    return sizes ?? [];
  }

  /** Gives nothing for a container whose children are still to be walked. */
  private enter(value: Value, stack: Frame[]): number[] | undefined {
    const { id } = value;
    if (id !== NO_ID && this.seen[id] === Seen.Done) {
      if (isContainer(value) && countOf(value) > 0)
        this.commonDoubts.add('Shared objects are counted each time that they are reached, and would load as copies.');
      return [...this.known.subarray(id * SERIALIZERS.length, (id + 1) * SERIALIZERS.length)];
    }
    if (value.kind === 'missing') this.commonDoubts.add('What the damaged file lacks is counted as null.');
    if (!isContainer(value))
      return this.remember(
        value,
        SERIALIZERS.map((one, k) => one.leaf(value, this.doubts[k])),
      );
    if (value.kind === 'object' && value.type.name.startsWith('System.') && !TUPLE.test(value.type.name))
      this.commonDoubts.add(
        "The runtime's own classes are counted as the members in the stream, where a serializer goes by their properties.",
      );
    if (value.isTagged)
      this.commonDoubts.add('Some members hold several classes. What would tell them apart is not counted.');
    if (id !== NO_ID) this.seen[id] = Seen.Open;
    stack.push({
      container: value,
      position: 0,
      end: countOf(value) * (value.kind === 'map' ? 2 : 1),
      sums: SERIALIZERS.map(() => 0),
    });
    return undefined;
  }

  private remember({ id }: Value, sizes: number[]): number[] {
    if (id !== NO_ID) this.known.set(sizes, id * SERIALIZERS.length);
    if (id !== NO_ID) this.seen[id] = Seen.Done;
    return sizes;
  }

  private add(frame: Frame, value: Value, sizes: number[]): void {
    const { container, position, key, sums } = frame;
    const run = (container.kind === 'list' && isNull(value) && container.nullsFrom?.(position)) || 1;
    const times = Math.min(run, frame.end - position);
    frame.position += times;
    frame.key = container.kind === 'map' && !key ? { value, sizes } : undefined;
    SERIALIZERS.forEach((one, k) => {
      if (container.kind !== 'map') sums[k] += times * one.child(container, position, value, sizes[k], this.doubts[k]);
      else if (key) sums[k] += one.entry(key.value, key.sizes[k], value, sizes[k], this.doubts[k]);
    });
  }
}
