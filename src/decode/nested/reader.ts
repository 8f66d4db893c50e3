import { Bytes } from '../../bytes/bytes';
import { decodeText } from '../../bytes/encodings';
import type { Span } from '../../bytes/span';
import { Checkpoints } from './checkpoints';
import { ChildCursor } from './child-cursor';
import { isContainerToken, leafLength, type Syntax, type Token } from './syntax';
import { type NestedIndex, NestedWalker } from './walker';

/** A map with more entries than this is a dictionary, whatever its keys. */
const MAX_MEMBERS = 100;
const MAX_NAME_BYTES = 200;
const MAX_KEPT_NAME_LISTS = 10_000;

/** One value in the bytes. */
export interface NestedValue extends Span {
  token: Token;
  /** Of a list or a map, as far as it has been read. In a map, keys and values both count. */
  children: number;
  /** Damage has ended it, or the index has not reached its end yet. */
  isPartial: boolean;
  checkpoints?: Checkpoints;
}

/** The keys of a map that stands for an object. */
export interface MemberNames {
  names: readonly string[];
  bytes: number;
}

/** Finds values in bytes that the index has passed: a long one in the index, and any other by a short walk. */
export class NestedReader {
  private readonly walker: NestedWalker;
  /** Objects with the same members share one array of names. */
  private readonly nameLists = new Map<string, string[]>();

  constructor(
    readonly bytes: Bytes,
    readonly syntax: Syntax,
    private readonly index: NestedIndex,
  ) {
    this.walker = new NestedWalker(bytes, syntax);
  }

  at(offset: number): NestedValue {
    const { bytes, index, walker } = this;
    const token = this.syntax.token(bytes, offset, bytes.length);
    if (!isContainerToken(token)) return { token, offset, length: leafLength(token), children: 0, isPartial: false };
    const extent = index.find(undefined, offset);
    if (extent) {
      const { begun, checkpoints, isCut = extent.end === undefined } = extent;
      return { token, offset, length: index.endOf(extent) - offset, children: begun, isPartial: isCut, checkpoints };
    }
    walker.start(offset, bytes.length);
    walker.walk(Infinity);
    return { token, offset, length: walker.offset - offset, children: walker.stack[0].begun, isPartial: false };
  }

  childrenOf({ token, offset, children, checkpoints }: NestedValue): ChildCursor<NestedValue> {
    return new ChildCursor(offset + token.headLength, children, (start) => this.at(start), checkpoints);
  }

  contentOf({ token, offset }: NestedValue): Span {
    return { offset: offset + token.headLength, length: token.contentLength ?? 0 };
  }

  /** Present for a small, whole map whose keys are distinct short texts, which is how these formats write an object. */
  memberNames(map: NestedValue, cursor: ChildCursor<NestedValue>): MemberNames | undefined {
    if (map.token.kind !== 'map' || map.isPartial || map.children === 0 || map.children > 2 * MAX_MEMBERS)
      return undefined;
    const names: string[] = [];
    let bytes = 0;
    for (let position = 0; position < map.children; position += 2) {
      const key = cursor.at(position);
      const { offset, length } = this.contentOf(key);
      if (key.token.kind !== 'text' || length > MAX_NAME_BYTES) return undefined;
      names.push(decodeText(this.bytes.peek(offset, length), 'utf8'));
      bytes += length;
    }
    const shared = this.sharedNames(names);
    return shared && { names: shared, bytes };
  }

  /** Absent where a name repeats, or looks like one of JSON's markers. */
  private sharedNames(names: string[]): string[] | undefined {
    const key = JSON.stringify(names);
    const known = this.nameLists.get(key);
    if (known) return known;
    if (new Set(names).size < names.length || names.some((name) => name.startsWith('$'))) return undefined;
    if (this.nameLists.size === MAX_KEPT_NAME_LISTS) this.nameLists.clear();
    this.nameLists.set(key, names);
    return names;
  }
}
