import type { Bytes } from '../bytes/bytes';
import { lastAtMost } from '../bytes/columns';
import { quote } from '../bytes/format';
import { endOf, type Span } from '../bytes/span';
import type { TextStart } from '../bytes/stored-text';
import { scalarText } from '../data/text';
import type { Picture, Scalar, Value } from '../data/value';

/** What a byte is for. It sets the byte's colour and its category in the size report. */
export const ROLES = ['payload', 'typeMetadata', 'references', 'framing', 'other'] as const;
export type Role = (typeof ROLES)[number];

/** A named range of bytes, made when it is asked for and then forgotten. */
export interface Node extends Span {
  name: string;
  role: Role;
  /** For long text, its start. */
  value?: Scalar;
  /** Present where `value` is only the start: reads up to `maxBytes` of the text. */
  readMore?: (maxBytes: number) => TextStart;
  /** What a row shows, where that is not just the value. */
  shown?: string;
  /** The name that a number stands for, which its data keeps beside it. */
  note?: string;
  type?: string;
  /** The type as the file writes it, where `type` is shortened. */
  fullType?: string;
  meaning?: string;
  /** How the bytes become the value. */
  working?: string;
  /** Children cover their parent exactly, in order. A node without them owns its bytes. */
  children?: () => Children;
  /** The children are the elements of a primitive array: a dump may show them as one leaf. */
  packed?: boolean;
  /** Parts of a leaf that are smaller than its bytes. */
  bitFields?: () => Node[];
  /** For a bit field: its bits, highest first. */
  bits?: string;
  /** A file that is small enough opens with this node's children in view. */
  opens?: boolean;
  /** What this node refers to; in the node's own layer unless it says otherwise. */
  link?: Span & { layer?: number };
  /** Bytes that may be a file of their own; in the node's own layer unless it says otherwise. */
  content?: Span & { layer?: number };
  /** In place of `content`, where that is stored unsynchronised or compressed. */
  decoded?: () => Uint8Array;
  picture?: () => Picture | undefined;
  isFrontCover?: boolean;
  isPadding?: boolean;
  /**
   * In a wrapper: bytes that only describe its content, such as sizes, checksums and times. A comparison leaves them
   * out.
   */
  isEnvelope?: boolean;
  /** Its name as a member of data, where that is not `name`. */
  key?: string;
  /** In a tree of data: the value that this node shows, whose layer is the node's, and the path to it. */
  datum?: { value: Value; path: string };
  object?: NodeObject;
}

/** The object that a node shows, by its number in the format's index, and whether it is stored inside its parent. */
export interface NodeObject {
  record: number;
  inline: boolean;
}

export interface Children {
  readonly count: number;
  at(index: number): Node;
  /** The last child that starts at or before `offset`. */
  indexAt(offset: number): number;
  /**
   * A long list is shown folded into ranges. Each of these runs is folded by itself, so that a header stays in view.
   */
  readonly parts?: readonly Children[];
  /** How many items of the same list come before this run, so that its ranges still break at round numbers. */
  readonly skipped?: number;
}

/** Sets the usual properties in one order, so that millions of nodes share one of V8's hidden classes. */
export function leafNode(name: string, offset: number, length: number, role: Role): Node {
  // prettier-ignore
  return { name, offset, length, role, value: undefined, shown: undefined, type: undefined, meaning: undefined,
    children: undefined, link: undefined };
}

export function listOf(nodes: readonly Node[]): Children {
  return {
    count: nodes.length,
    at: (index) => nodes[index],
    indexAt: (offset) => lastAtMost(nodes.length, (index) => nodes[index].offset, offset),
  };
}

export function sliceOf(children: Children, from: number, to: number): Children {
  return {
    count: to - from,
    at: (index) => children.at(from + index),
    indexAt: (offset) => Math.max(-1, Math.min(children.indexAt(offset), to - 1) - from),
  };
}

export function concat(...runs: Children[]): Children {
  const parts: Children[] = [];
  const firstIndices: number[] = [];
  let total = 0;
  for (const run of runs) {
    for (const part of run.parts ?? [run]) {
      if (part.count === 0) continue;
      parts.push(part);
      firstIndices.push(total);
      total += part.count;
    }
  }
  return {
    count: total,
    parts,
    at(index) {
      const part = lastAtMost(parts.length, (i) => firstIndices[i], index);
      return parts[part].at(index - firstIndices[part]);
    },
    indexAt(offset) {
      for (let part = parts.length - 1; part >= 0; part--) {
        const index = parts[part].indexAt(offset);
        if (index >= 0) return firstIndices[part] + index;
      }
      return -1;
    },
  };
}

/** The same children, with the first `head` and the last `tail` of them kept out of ranges. */
export function withEndsInView(children: Children, head: number, tail: number, skipped = head): Children {
  const end = children.count - tail;
  if (head >= end) return children;
  return concat(
    sliceOf(children, 0, head),
    { ...sliceOf(children, head, end), skipped },
    sliceOf(children, end, children.count),
  );
}

/** A parent over adjacent nodes; there must be at least one. */
export function group(name: string, nodes: Node[], details: Partial<Node> = {}): Node {
  const { offset } = nodes[0];
  const length = endOf(nodes[nodes.length - 1]) - offset;
  return { name, offset, length, role: nodes[0].role, children: () => listOf(nodes), ...details };
}

/** Bytes that no decoder explains. */
export function gap(name: string, offset: number, end: number, meaning?: string): Node {
  return { name, offset, length: end - offset, role: 'other', meaning };
}

const MAX_SHOWN_CHARACTERS = 200;

export function shownValue(node: Pick<Node, 'shown' | 'value'>): string {
  if (node.shown !== undefined) return node.shown;
  if (node.value === undefined) return '';
  return typeof node.value === 'string' ? quote(node.value, MAX_SHOWN_CHARACTERS) : scalarText(node.value);
}

/** Moves a node that was read from a slice of the input, or from a decoded `copy`, to its offsets in the input. */
export function relocate(node: Node, toInput: (offset: number) => number, copy?: Bytes): Node {
  const move = (span: Span): Span => ({
    offset: toInput(span.offset),
    length: toInput(endOf(span)) - toInput(span.offset),
  });
  const { children, content, bitFields } = node;
  const moveChildren = (all: Children): Children =>
    listOf(Array.from({ length: all.count }, (_, i) => relocate(all.at(i), toInput, copy)));
  const movedContent = content && content.layer === undefined && !copy ? move(content) : content;
  return {
    ...node,
    ...move(node),
    ...(copy ? contentInCopy(node, copy) : { content: movedContent }),
    bitFields: bitFields && (() => bitFields().map((field) => ({ ...field, ...move(field) }))),
    children: children && (() => moveChildren(children())),
  };
}

/** A node that was read from a decoded copy takes its content from that copy, since the input has it only encoded. */
export function contentInCopy({ content, decoded }: Partial<Node>, copy: Bytes): Pick<Node, 'content' | 'decoded'> {
  return { content: undefined, decoded: content ? () => copy.slice(content.offset, content.length) : decoded };
}
