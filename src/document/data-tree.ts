import { endOf } from '../bytes/span';
import { PREVIEW_BYTES } from '../bytes/stored-text';
import type { Task } from '../bytes/task';
import { childAt, containerIn, countOf, isContainer, isNull, lackingNote } from '../data/children';
import { Locator } from '../data/locate';
import { missing } from '../data/make';
import { preview } from '../data/previews';
import { itemName, ROOT } from '../data/steps';
import { keyName, readText } from '../data/text';
import { type Container, type Data, NO_ID, type Value } from '../data/value';
import { type Children, listOf, type Node } from '../decoders/node';

/** The values from a row up to its root. */
interface Ancestors {
  value: Value;
  parent?: Ancestors;
}

/** The Objects view. Its nodes carry the bytes that they stand for, but do not cover the file. */
export class DataTree {
  private readonly locator: Locator;

  constructor(
    private readonly data: Data,
    /** What a format adds to the node of a value. */
    private readonly extras: (value: Value, isTop: boolean) => Partial<Node> | undefined,
  ) {
    this.locator = new Locator(data);
  }

  root(): Children {
    const { root, rootName = ROOT } = this.data;
    if (root.kind !== 'map' || !root.parts) return listOf([this.node(rootName, root)]);
    return unsorted(root.count, (i, part = root.at(i)) => this.node(keyName(part.key) ?? '', part.value));
  }

  /** The child positions that lead to the row for a byte, where the data has one. */
  *rowsTo(layer: number, offset: number): Task<number[] | undefined> {
    const positions = yield* this.locator.positionsTo(layer, offset);
    return positions && this.rowsOf(positions);
  }

  /** A map has a row for each entry, and two more under one whose key has parts. */
  rowsOf(positions: readonly number[]): number[] {
    let value = this.data.root;
    const rows = value.kind === 'map' && value.parts ? [] : [0];
    for (const position of positions) {
      const container = containerIn(value);
      if (!container) break;
      if (container.kind !== 'map') rows.push(position);
      else rows.push(position >> 1, ...(isContainer(container.at(position >> 1).key) ? [position & 1] : []));
      value = childAt(container, position);
    }
    return rows;
  }

  private node(name: string, value: Value, ancestors?: Ancestors): Node {
    const { offset, length, type } = value;
    const node: Node = {
      name,
      offset,
      length,
      role: isContainer(value) || value.kind === 'missing' ? 'other' : isNull(value) ? 'framing' : 'payload',
      shown: preview(value),
      type: type.simpleName || undefined,
      fullType: type.name || undefined,
      opens: isContainer(value),
      datum: value,
      ...this.extras(value, ancestors === undefined),
    };
    for (let above = ancestors; above && value.id !== NO_ID; above = above.parent) {
      if (above.value.id !== value.id) continue;
      return {
        ...node,
        offset: value.reference?.offset ?? offset,
        length: value.reference?.length ?? length,
        role: 'references',
        shown: `↩ cycle to ${type.shortName}`,
        meaning: 'This object holds the row that refers to it',
        link: { offset, length },
      };
    }
    if (value.kind === 'scalar') node.value = value.value;
    else if (value.kind === 'text') {
      const start = readText(value, PREVIEW_BYTES);
      node.value = start.text;
      if (!start.complete) node.readMore = (maxBytes) => readText(value, maxBytes);
    } else if (value.kind === 'bytes') node.content = value.content;
    return { ...node, children: this.childrenOf(value, { value, parent: ancestors }) };
  }

  private childrenOf(value: Value, ancestors: Ancestors): Node['children'] {
    const container = containerIn(value);
    if (!container) return undefined;
    const [total, lacking] = [countOf(container), container.kind === 'object' ? 0 : container.lacking];
    const end = { layer: value.layer, offset: endOf(value), length: 0 };
    const child = (i: number): Node =>
      i < total ? this.child(container, i, ancestors) : this.node('…', missing(end, lackingNote(lacking)));
    return total + lacking > 0 ? () => unsorted(total + (lacking > 0 ? 1 : 0), child) : undefined;
  }

  private child(container: Container, i: number, ancestors: Ancestors): Node {
    if (container.kind === 'object') return this.node(container.names[i], container.at(i), ancestors);
    if (container.kind === 'list') return this.node(itemName(container, i), container.at(i), ancestors);
    const { key, value, pair } = container.at(i);
    if (!isContainer(key)) return this.node(`[${preview(key, 0)}]`, value, ancestors);
    const sides = [this.node('Key', key, ancestors), this.node('Value', value, ancestors)];
    const { offset, length } = pair ?? key.reference ?? key;
    const shown = `${preview(key)}: ${sides[1].shown}`;
    return { name: `[${i}]`, offset, length, role: 'other', shown, children: () => listOf(sides) };
  }
}

/** Children that are not in order of offset, so none is found by it. */
function unsorted(count: number, at: (index: number) => Node): Children {
  return { count, at, indexAt: () => -1 };
}
