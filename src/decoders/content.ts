import { Bytes } from '../bytes/bytes';
import { byteSize } from '../bytes/format';
import { type ByteSource, type ByteStore, MemoryStore } from '../bytes/source';
import type { Task } from '../bytes/task';
import type { Decoder, Decoding, Format, Input } from './decoder';
import { mp3 } from './mp3/decoding';
import { type Children, concat, gap, listOf, type Node } from './node';
import { nrbf } from './nrbf/decoding';
import { PlainDecoding } from './plain/decoding';
import { otherFileType } from './plain/file-types';
import { sniffText } from './plain/text-sniffing';
import { Damage, type Problem, Problems } from './problems';
import { strings } from './strings/decoding';
import { findCompression } from './wrappers/compression';
import { findEmbeddedText } from './wrappers/embedded-text';
import { assumeEncodedText, findEncodedText } from './wrappers/encoded-text';
import type { Output, Wrapping } from './wrappers/wrapper';

/** In the order that they are tried. */
export const DECODERS: readonly Decoder[] = [nrbf, mp3, strings];

const MAX_WRAPPERS = 8;
const MAX_CONTENT = 16 * 2 ** 30;
/** Content may be this large whatever the file's size; beyond it, the ratio applies. */
const ALWAYS_ALLOWED = 512 * 2 ** 20;
const MAX_RATIO = 100;

/** What the user says in place of detection. */
export interface DecodeAs {
  format?: Format;
  /** For strings. */
  form?: string;
  /** The input is base64 or hex, however short or irregular. */
  isEncodedText?: boolean;
}

export interface ContentOptions extends DecodeAs {
  createStore?: () => ByteStore;
  pageSize?: number;
}

export interface Layer {
  bytes: Bytes;
  /** Set on every layer but the innermost. */
  wrapper?: { name: string; node: Node; problems: Problems };
}

export interface LayerProblem extends Problem {
  layer: number;
}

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

  /** Outermost first. */
  get wrappers(): string[] {
    return [...this.layers.map((layer) => layer.wrapper?.name), this.decoding?.container].filter(
      (name) => name !== undefined,
    );
  }

  *read(): Task<void> {
    yield* (yield* this.open()).index();
    this.complete = true;
  }

  /** Takes off the wrappers and settles the format, but indexes nothing. */
  *open(): Task<Decoding> {
    const input = yield* this.unwrap();
    const chosen = DECODERS.find(({ format }) => format === this.options.format);
    this.decoding =
      chosen?.open(input) ?? (this.options.format ? new PlainDecoding(input.bytes) : yield* detect(input));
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
    return this.layers.flatMap(({ wrapper }, layer) =>
      ((wrapper ?? this.decoding)?.problems.list() ?? []).map((problem) => ({ ...problem, layer })),
    );
  }

  dispose(): void {
    for (const store of this.stores.splice(0)) store.dispose();
  }

  /** Takes off every wrapper, and returns what is inside. */
  *unwrap(): Task<Input> {
    let parts: Input['parts'];
    for (
      let wrapping;
      (wrapping = yield* findWrapping(this.bytes, this.innermost === 0 && this.options.isEncodedText));
    ) {
      const outer = this.layers[this.innermost];
      if (this.innermost === MAX_WRAPPERS) {
        const problems = this.layers[this.innermost - 1].wrapper?.problems;
        problems?.error(0, `Another wrapper is inside this one, but ${MAX_WRAPPERS} is the limit.`);
        break;
      }
      const store = this.options.createStore?.() ?? new MemoryStore();
      this.stores.push(store);
      const problems = new Problems();
      const unwrapped = yield* wrapping.unwrap(this.limited(store), problems);
      const inner = this.layers.length;
      const nodes = unwrapped.nodes.map((node) =>
        node.link ? { ...node, link: { ...node.link, layer: inner } } : node,
      );
      const shown = `${byteSize(outer.bytes.length)} → ${byteSize(store.length)}`;
      const node: Node = {
        name: wrapping.name,
        offset: 0,
        length: outer.bytes.length,
        role: 'framing',
        shown,
        children: () => listOf(nodes),
      };
      outer.wrapper = { name: wrapping.name, node, problems };
      this.layers.push({ bytes: new Bytes(store, this.options.pageSize) });
      parts = unwrapped.parts;
    }
    return { bytes: this.bytes, parts, form: this.options.form };
  }

  private limited(store: ByteStore): Output {
    const fileSize = this.layers[0].bytes.length;
    const limit = Math.min(MAX_CONTENT, Math.max(ALWAYS_ALLOWED, fileSize * MAX_RATIO));
    const rule = limit === MAX_CONTENT ? '16 GiB' : `both 512 MiB and ${MAX_RATIO} times the file's size`;
    return {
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

function* findWrapping(bytes: Bytes, isEncodedText = false): Task<Wrapping | undefined> {
  if (isRecognized(bytes) || otherFileType(bytes)) return undefined;
  const text = sniffText(bytes);
  if (!text) return findCompression(bytes, isKnown);
  return (
    findEncodedText(bytes, text, isKnown) ??
    (yield* findEmbeddedText(bytes, text)) ??
    (isEncodedText ? assumeEncodedText(bytes, text) : undefined)
  );
}

function isRecognized(bytes: Bytes): boolean {
  return DECODERS.some((decoder) => decoder.recognizes(bytes));
}

/** Looks at most three wrappers deep. */
function isKnown(head: Bytes, depth = 0): boolean {
  if (head.length < 16) return false;
  if (isRecognized(head) || head.matches(0, '\x1f\x8b\x08')) return true;
  if (depth === 2) return false;
  let found = false;
  const look = (inner: Bytes): boolean => (found ||= isKnown(inner, depth + 1));
  const text = sniffText(head);
  if (text) findEncodedText(head, text, look);
  else findCompression(head, look);
  return found;
}

function* detect(input: Input): Task<Decoding> {
  const { bytes } = input;
  const recognized = DECODERS.find((decoder) => decoder.recognizes(bytes));
  if (recognized) return recognized.open(input);
  const text = sniffText(bytes);
  if (text) return new PlainDecoding(bytes, text);
  // A database or a program may well hold streams, but it is no MP3 and no list of strings.
  for (const decoder of otherFileType(bytes) ? [nrbf] : DECODERS)
    if (yield* decoder.search(bytes)) return decoder.open(input);
  return new PlainDecoding(bytes);
}
