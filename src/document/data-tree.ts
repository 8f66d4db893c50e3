import { shorten, visible } from '../bytes/format';
import { endOf } from '../bytes/span';
import { PREVIEW_BYTES } from '../bytes/stored-text';
import { childAt, containerIn, countOf, isContainer, isNull, lackingNote } from '../data/children';
import { entryObject, missing } from '../data/make';
import { pictureKindOf, pictureOf } from '../data/pictures';
import { preview } from '../data/previews';
import { itemName, RAW, ROOT, stepTo } from '../data/steps';
import { keyName, readText } from '../data/text';
import { type Container, type Data, NO_ID, type Value } from '../data/value';
import { type Children, concat, listOf, type Node } from '../decode/node';

/** The values from a row up to its root. */
interface Ancestors {
  value: Value;
  path: string;
  parent?: Ancestors;
}

export const RAW_NAME = 'Raw members';
const MAX_CYCLE_PATH = 120;

/** The Objects view. Its nodes carry the bytes that they stand for, but do not cover the file. */
export class DataTree {
  constructor(
    private readonly data: Data,
    private readonly objectOf: (value: Value, isTop: boolean) => Node['object'] = () => undefined,
  ) {}

  root(): Children {
    const { root, rootName = ROOT } = this.data;
    if (root.kind !== 'map' || !root.parts) return listOf([this.node(rootName, root, ROOT)]);
    return unsorted(root.count, (i) => {
      const part = root.at(i);
      return this.node(keyName(part.key) ?? '', part.value, ROOT + stepTo(root, 2 * i + 1));
    });
  }

  /**
   * The rows that positions from the root lead through. In a map, each key and each value has a position, but each
   * entry has one row. Where the key is a container, that row has two more under it, for the key and the value.
   */
  rowsOf(positions: readonly number[]): number[] {
    let value = this.data.root;
    const rows = value.kind === 'map' && value.parts ? [] : [0];
    for (const position of positions) {
      const container = containerIn(value);
      if (!container) break;
      if (container.kind === 'map') {
        const entry = position >> 1;
        rows.push(entry);
        if (isContainer(container.at(entry).key)) rows.push(position & 1);
      } else {
        rows.push(position);
      }
      value = childAt(container, position);
    }
    return rows;
  }

  private node(name: string, value: Value, path: string, parent?: Ancestors): Node {
    const { offset, length, type } = value;
    const node: Node = {
      name,
      offset,
      length,
      role: roleOf(value),
      // The top row says in full what the file is.
      shown:
        !parent && value.kind === 'object'
          ? preview(value).replace(type.simpleName, () => visible(type.shortName))
          : preview(value),
      type: type.simpleName || undefined,
      fullType: type.name || undefined,
      opens: isContainer(value),
      datum: { value, path },
      object: this.objectOf(value, parent === undefined),
    };
    for (let above = parent; above && value.id !== NO_ID; above = above.parent) {
      if (above.value.id !== value.id) continue;
      return {
        ...node,
        offset: value.reference?.offset ?? offset,
        length: value.reference?.length ?? length,
        role: 'references',
        shown: `↩ cycle to ${shorten(above.path, MAX_CYCLE_PATH)}`,
        meaning: 'This object holds the row that refers to it',
        link: { offset, length },
      };
    }
    return { ...node, ...contentOf(value), children: this.childrenOf({ value, path, parent }) };
  }

  private childrenOf(parent: Ancestors): Node['children'] {
    const { value, path } = parent;
    const container = containerIn(value);
    const total = container ? countOf(container) : 0;
    const lacking = container && container.kind !== 'object' ? container.lacking : 0;
    const { raw } = value;
    if (total + lacking === 0 && !raw) return undefined;
    const end = { layer: value.layer, offset: endOf(value), length: 0 };
    const child = (i: number): Node =>
      container && i < total
        ? this.child(container, i, parent)
        : this.node('…', missing(end, lackingNote(lacking)), path, parent);
    const items = unsorted(total + (lacking > 0 ? 1 : 0), child);
    if (!raw) return () => items;
    const rawNode = (): Node => ({
      ...this.node(RAW_NAME, raw(), `${path}.${RAW}`, parent),
      role: 'framing',
      opens: false,
      meaning: 'The value as it is stored',
    });
    return () => concat(items, unsorted(1, rawNode));
  }

  private child(container: Container, i: number, parent: Ancestors): Node {
    if (container.kind !== 'map') {
      const name = container.kind === 'object' ? container.names[i] : itemName(container, i);
      return this.node(name, container.at(i), parent.path + stepTo(container, i), parent);
    }
    const entry = container.at(i);
    if (isContainer(entry.key))
      return { ...this.node(`[#${i}]`, entryObject(container, entry), `${parent.path}[#${i}]`, parent), opens: false };
    return this.node(`[${preview(entry.key, 0)}]`, entry.value, parent.path + stepTo(container, 2 * i + 1), parent);
  }
}

function roleOf(value: Value): Node['role'] {
  if (isContainer(value) || value.kind === 'missing') return 'other';
  return isNull(value) ? 'framing' : 'payload';
}

function contentOf(value: Value): Partial<Node> {
  if (value.kind === 'scalar') return { value: value.value };
  if (value.kind === 'bytes') {
    const isPicture = value.picture !== undefined || pictureKindOf(value.source()) !== undefined;
    return { picture: isPicture ? () => pictureOf(value) : undefined };
  }
  if (value.kind !== 'text') return {};
  const start = readText(value, PREVIEW_BYTES);
  return { value: start.text, readMore: start.complete ? undefined : (maxBytes) => readText(value, maxBytes) };
}

/** Children that are not in order of offset, so none is found by it. */
function unsorted(count: number, at: (index: number) => Node): Children {
  return { count, at, indexAt: () => -1 };
}
