import { Bytes } from '../bytes/bytes';
import type { Encoding } from '../bytes/encodings';
import { byteSize } from '../bytes/format';
import { type ByteSource, type ByteStore, MemoryStore, sliceSource } from '../bytes/source';
import type { Task } from '../bytes/task';
import { type Children, concat, gap, listOf, type Node } from '../decode/node';
import { Damage, type Problem, Problems } from '../decode/problems';
import { wrappingOfParts } from '../decode/wrappers/each-part';
import type { WrapperSearch } from '../decode/wrappers/find-wrapping';
import type { Output, Part, Unwrapped, Wrapping } from '../decode/wrappers/wrapper';
import { MIN_ZERO_TAIL, zeroFillMessage, zerosAround } from '../decode/zero-fill';
import { FORMATS } from '../formats';
import { detect, wrapperFinder } from '../formats/detect';
import type { Decoding, Format, Input } from '../formats/format';

const MAX_WRAPPERS = 8;
const GIB = 2 ** 30;
const MAX_CONTENT = 16 * GIB;
/** Content may be this large whatever the file's size; beyond it, the ratio applies. */
const ALWAYS_ALLOWED = 512 * 2 ** 20;
const MAX_RATIO = 100;
/** Checksums over this many bytes are always verified, since that takes less time than starting Node does. */
export const MAX_EAGERLY_VERIFIED = 32 * 2 ** 20;

/** What the user says in place of detection. */
export interface DecodeAs {
  format?: string;
  /** For strings. */
  form?: string;
  /** For an MP3's tags. */
  codePage?: Encoding;
  /** The input is base64 or hex, however short or irregular. */
  isEncodedText?: boolean;
}

export interface ContentOptions extends DecodeAs {
  /** Made from the user's C#. It takes the place of any other format. */
  layout?: Format;
  /** The file's name, which is evidence of its format. */
  name?: string;
  createStore?: () => ByteStore;
  pageSize?: number;
  /** How much `read` may read a second time, for checksums over all of the data. */
  verifiedBytes?: number;
}

export interface Layer {
  bytes: Bytes;
  /** Set on every layer but the innermost. */
  wrapper?: { name: string; node: Node; problems: Problems };
}

export interface LayerProblem extends Problem {
  layer: number;
}

type Attempt = Unwrapped & { store: ByteStore; problems: Problems };

/** A file with its wrappers taken off and what is inside decoded. */
export class Content {
  readonly layers: Layer[];
  /** Of the innermost layer. Absent until the format is known. */
  decoding?: Decoding;
  complete = false;
  private readonly stores: ByteStore[] = [];

  constructor(
    source: ByteSource,
    readonly options: ContentOptions = {},
  ) {
    this.layers = [{ bytes: new Bytes(source, options.pageSize) }];
  }

  get innermost(): number {
    return this.layers.length - 1;
  }

  get bytes(): Bytes {
    return this.layers[this.innermost].bytes;
  }

  get formatId(): string {
    return this.decoding?.format ?? 'unknown';
  }

  /** Outermost first. */
  get wrappers(): string[] {
    return [...this.layers.map((layer) => layer.wrapper?.name), this.decoding?.container].filter(
      (name) => name !== undefined,
    );
  }

  *read(): Task<void> {
    const decoding = yield* this.open();
    yield* decoding.index();
    if (decoding.verify) yield* decoding.verify(this.options.verifiedBytes ?? MAX_EAGERLY_VERIFIED);
    this.complete = true;
  }

  /** Takes off the wrappers and settles the format, but indexes nothing. */
  *open(): Task<Decoding> {
    const input = yield* this.unwrap();
    const { layout, format: id } = this.options;
    const chosen = layout ?? FORMATS.find((format) => format.id === id);
    this.decoding = chosen ? chosen.open(input) : yield* detect(input);
    return this.decoding;
  }

  /** The nodes that cover one layer. */
  nodesOf(layer: number): Children {
    const { wrapper, bytes } = this.layers[layer];
    if (wrapper) return listOf([wrapper.node]);
    const frontier = this.decoding?.frontier ?? 0;
    const unread = frontier < bytes.length ? [gap('Not indexed yet', frontier, bytes.length)] : [];
    return concat(this.decoding?.root() ?? listOf([]), listOf(unread));
  }

  problems(): LayerProblem[] {
    return this.layers.flatMap((_, layer) =>
      (this.problemsIn(layer)?.list() ?? []).map((problem) => ({ ...problem, layer })),
    );
  }

  problemsIn(layer: number): Problems | undefined {
    return (this.layers[layer].wrapper ?? this.decoding)?.problems;
  }

  dispose(): void {
    for (const store of this.stores.splice(0)) store.dispose();
  }

  /** Takes off every wrapper, and returns what is inside. */
  *unwrap(): Task<Input> {
    let parts: Part[] | undefined;
    // Set after a wrapper has turned out to be the wrong one, so that the next search does not find it again.
    let skipsWhole = false;
    for (;;) {
      const { bytes, innermost } = this;
      const search: WrapperSearch = { isEncodedText: innermost === 0 && this.options.isEncodedText, skipsWhole };
      const wrapping = yield* parts
        ? wrappingOfParts(bytes, parts, (part) => wrapperFinder.find(part))
        : wrapperFinder.find(bytes, search);
      if (!wrapping) break;
      if (innermost === MAX_WRAPPERS) {
        const problems = this.layers[innermost - 1].wrapper?.problems;
        problems?.error(0, `Another wrapper is inside this one, but ${MAX_WRAPPERS} is the limit.`);
        break;
      }
      const taken: { parts?: Part[] } | undefined = yield* this.takeOff(wrapping, skipsWhole);
      skipsWhole = !taken;
      if (taken) parts = taken.parts;
    }
    const name = (parts?.length === 1 && parts[0].name) || this.options.name;
    return { bytes: this.bytes, parts, name, form: this.options.form, codePage: this.options.codePage };
  }

  /** Adds a layer, unless the wrapper turns out to be the wrong one. */
  private *takeOff(wrapping: Wrapping, isFinal: boolean): Task<{ parts?: Part[] } | undefined> {
    const outer = this.layers[this.innermost];
    const { store, problems, nodes, parts, doubt } = yield* this.unwrapped(wrapping, outer.bytes);
    const bytes = new Bytes(store, this.options.pageSize);
    // A wrapper that explains only a sliver of the input is still right if what it holds has a known format.
    const holdsKnownFormat = doubt === 'sliver' && (yield* wrapperFinder.formatOf(bytes)) !== undefined;
    if (doubt && !holdsKnownFormat && !isFinal) {
      this.stores.pop()?.dispose();
      return undefined;
    }
    const { length } = outer.bytes;
    const shown = `${byteSize(length)} → ${byteSize(store.length)}`;
    const node: Node = {
      name: wrapping.name,
      offset: 0,
      length,
      role: 'framing',
      shown,
      children: () => listOf(nodes),
    };
    outer.wrapper = { name: wrapping.name, node, problems };
    this.layers.push({ bytes });
    return { parts };
  }

  /**
   * Where a file's end is zero-filled and the wrapper fails there, it has decoded some of the zeros as if they were
   * data. It is then unwrapped a second time, without them.
   */
  private *unwrapped(wrapping: Wrapping, bytes: Bytes): Task<Attempt> {
    const whole = yield* this.attempt(wrapping);
    const damage = whole.problems.list().find(({ severity }) => severity === 'error');
    const zeros = damage && (yield* zerosAround(bytes, bytes.length - 1, { offset: 0, length: bytes.length }));
    if (!damage || !zeros || zeros.length < MIN_ZERO_TAIL || damage.offset < zeros.offset) return whole;
    // The pages of a database may well end in zeros of their own.
    const shorter = whole.parts
      ? undefined
      : yield* wrapperFinder.find(new Bytes(sliceSource(bytes.source, 0, zeros.offset)));
    let result = whole;
    if (shorter?.name === wrapping.name) {
      this.stores.pop()?.dispose();
      result = { ...(yield* this.attempt(shorter)), problems: new Problems() };
      result.nodes.push(gap('Zero-filled', zeros.offset, bytes.length, 'The bytes that stood here are lost'));
    }
    result.problems.error(zeros.offset, zeroFillMessage(zeros, bytes.length));
    return result;
  }

  private *attempt(wrapping: Wrapping): Task<Attempt> {
    const store = this.options.createStore?.() ?? new MemoryStore();
    this.stores.push(store);
    const problems = new Problems();
    return { store, problems, ...(yield* wrapping.unwrap(this.limited(store), problems)) };
  }

  /** Guards against a decompression bomb. */
  private limited(store: ByteStore): Output {
    const fileSize = this.layers[0].bytes.length;
    const capacity = store.capacity ?? MAX_CONTENT;
    const limit = Math.min(capacity, Math.max(ALWAYS_ALLOWED, fileSize * MAX_RATIO));
    const rule = limit === capacity ? `${capacity / GIB} GiB` : `both 512 MiB and ${MAX_RATIO} times the file's size`;
    const layer = this.layers.length;
    return {
      since: (offset) => ({ layer, offset, length: store.length - offset }),
      get length() {
        return store.length;
      },
      write(chunk, offset) {
        if (store.length + chunk.length > limit)
          throw new Damage(offset, `Refused to go on: the content expands past ${rule}.`);
        store.append(chunk);
      },
    };
  }
}
