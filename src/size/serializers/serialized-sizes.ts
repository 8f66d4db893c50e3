// Sizes the data in each serializer by one depth-first walk, in post-order, that memoises the size of each object.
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
/** The walk is limited, since many collections may wrap one list, and each is walked for itself. */
const STEPS_PER_BYTE = 16;
const ALWAYS_ALLOWED_STEPS = 1_000_000;

const enum Seen {
  Never,
  Open,
  Done,
}

/** A container whose children are being walked. */
interface OpenContainer {
  container: Container;
  /** In a map, 2i is a key and 2i + 1 its value. */
  position: number;
  end: number;
  /** For each serializer, what the children so far add up to. */
  sums: number[];
  /** In a map, the key whose value comes next. */
  key?: { value: Value; sizes: number[] };
}

/** What the data would take in the formats that replace BinaryFormatter. They write trees, without references. */
export function* serializedSizes(data: Data): Task<OtherFormat[]> {
  const walk = new SizeWalk(data);
  const documents = documentsOf(data.root);
  const totals = SERIALIZERS.map(() => 0);
  for (let i = 0; i < (documents?.count ?? 1); i++) {
    const root = asWritten(documents?.at(i).value ?? data.root);
    const sizes = yield* walk.sizesOf(root);
    SERIALIZERS.forEach((serializer, k) => {
      totals[k] += serializer.root?.(root, sizes[k], walk.doubts[k]) ?? sizes[k];
    });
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
  /** For each id that is done, its size in each serializer. */
  private readonly known: Float64Array;
  private steps = 0;

  constructor(private readonly data: Data) {
    this.seen = new Uint8Array(data.idCount);
    this.known = new Float64Array(data.idCount * SERIALIZERS.length);
  }

  *sizesOf(root: Value): Task<number[]> {
    const { inputBytes } = this.data;
    const stack: OpenContainer[] = [];
    // The value that was last entered or finished. Its sizes are absent until it is finished.
    let value = root;
    let sizes = this.enter(root, stack);
    while (stack.length > 0) {
      const open = stack[stack.length - 1];
      if (sizes) this.add(open, value, sizes);
      if (open.position < open.end) {
        value = this.nextChild(open);
        sizes = this.enter(value, stack);
      } else {
        stack.pop();
        value = open.container;
        sizes = this.finish(open);
      }
      const shouldPause = isPause(this.steps);
      this.steps++;
      if (!shouldPause) continue;
      if (this.steps > ALWAYS_ALLOWED_STEPS + STEPS_PER_BYTE * inputBytes)
        throw new Refusal('Too many collections share their items for the size in other formats to be worked out.');
      yield progress('Trying other formats', value.offset, inputBytes);
    }
    return sizes ?? [];
  }

  private nextChild({ container, position }: OpenContainer): Value {
    const child = asWritten(childAt(container, position));
    if (child.id === NO_ID || this.seen[child.id] !== Seen.Open) return child;
    this.commonDoubts.add('The objects form cycles, which it cannot write. Each way back is counted as null.');
    return scalar(valueBase(child), null);
  }

  private finish({ container, sums }: OpenContainer): number[] {
    const sizes = SERIALIZERS.map((serializer, k) => serializer.whole(container, sums[k], this.doubts[k]));
    return this.remember(container, sizes);
  }

  /** Gives nothing for a container whose children are still to be walked. */
  private enter(value: Value, stack: OpenContainer[]): number[] | undefined {
    const { id } = value;
    if (id !== NO_ID && this.seen[id] === Seen.Done) {
      if (isContainer(value) && countOf(value) > 0)
        this.commonDoubts.add('Shared objects are counted each time that they are reached, and would load as copies.');
      return [...this.known.subarray(id * SERIALIZERS.length, (id + 1) * SERIALIZERS.length)];
    }
    if (value.kind === 'missing') this.commonDoubts.add('What the damaged file lacks is counted as null.');
    if (!isContainer(value)) {
      const sizes = SERIALIZERS.map((serializer, k) => serializer.leaf(value, this.doubts[k]));
      return this.remember(value, sizes);
    }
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
    if (id === NO_ID) return sizes;
    this.known.set(sizes, id * SERIALIZERS.length);
    this.seen[id] = Seen.Done;
    return sizes;
  }

  /** Adds a finished child to its container, and moves on. A run of nulls in a list is added in one step. */
  private add(open: OpenContainer, value: Value, sizes: number[]): void {
    const { container, position, key, sums } = open;
    if (container.kind === 'map') {
      open.position++;
      open.key = key ? undefined : { value, sizes };
      if (!key) return;
      SERIALIZERS.forEach((serializer, k) => {
        sums[k] += serializer.entry(key.value, key.sizes[k], value, sizes[k], this.doubts[k]);
      });
      return;
    }
    const nulls = container.kind === 'list' && isNull(value) ? container.nullsFrom?.(position) : undefined;
    const times = Math.min(nulls || 1, open.end - position);
    open.position += times;
    SERIALIZERS.forEach((serializer, k) => {
      sums[k] += times * serializer.child(container, position, value, sizes[k], this.doubts[k]);
    });
  }
}
