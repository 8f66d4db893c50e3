import { bytesPreview, plural } from '../../bytes/format';
import { endOf, type Span } from '../../bytes/span';
import { describe, textDetails } from '../fields';
import { type Children, concat, listOf, type Node, type Role, shownValue } from '../node';
import { NestedReader, type NestedValue } from './reader';
import { isContainerToken, type Token } from './syntax';

/** Nested values as nodes. */
export class NestedTree {
  constructor(private readonly reader: NestedReader) {}

  /** `role` is that of a leaf's content. */
  node(name: string, value: NestedValue, role: Role = 'payload'): Node {
    const { token, offset, length } = value;
    const node: Node = { name, offset, length, role, type: token.type };
    if (isContainerToken(token)) {
      const shown =
        token.kind === 'map'
          ? plural(Math.ceil(value.children / 2), 'entry', 'entries')
          : plural(value.children, 'item');
      return { ...node, role: 'framing', shown, opens: true, children: () => this.children(value) };
    }
    const content = this.reader.contentOf(value);
    const details = this.details(token, content);
    const contentRole = details.value === null ? 'framing' : role;
    if (content.length === length) return { ...node, ...details, role: contentRole };
    const fields = (): Node[] => [
      ...this.head(value),
      { name: 'Value', ...content, role: contentRole, ...details },
      this.end(endOf(content), value),
    ];
    return {
      ...node,
      ...details,
      type: token.type,
      children: () => listOf(fields().filter((field) => field.length > 0)),
    };
  }

  private details(token: Token, content: Span): Partial<Node> {
    const { bytes, syntax } = this.reader;
    if (token.kind === 'text') return textDetails(bytes, content, 'utf8');
    if (token.kind === 'bytes') return { content, shown: bytesPreview(bytes, content.offset, content.length) };
    return { value: syntax.scalar(bytes, token, content) };
  }

  private children(container: NestedValue): Children {
    const { token, offset, isPartial } = container;
    const cursor = this.reader.childrenOf(container);
    const keyRole = this.reader.memberNames(container, cursor) ? 'typeMetadata' : 'payload';
    const at = (position: number): Node => {
      if (token.kind === 'list') return this.node(`[${position}]`, cursor.at(position));
      if (position % 2 === 0) return this.node('Key', cursor.at(position), keyRole);
      const key = this.node('Key', cursor.at(position - 1));
      return this.node(`[${shownValue(key)}]`, cursor.at(position));
    };
    const items: Children = { count: cursor.count, at, indexAt: (target) => cursor.indexAt(target) };
    const hasTerminator = !isPartial && token.count === undefined && token.contentLength === undefined;
    if (!hasTerminator) return concat(listOf(this.head(container)), items);
    const itemsEnd = cursor.count > 0 ? endOf(cursor.at(cursor.count - 1)) : offset + token.headLength;
    return concat(listOf(this.head(container)), items, listOf([this.end(itemsEnd, container)]));
  }

  private head({ token, offset }: NestedValue): Node[] {
    const { bytes, syntax } = this.reader;
    return token.headLength > 0
      ? describe(bytes, offset, offset + token.headLength, (f) => syntax.describe(f, token))
      : [];
  }

  private end(offset: number, value: NestedValue): Node {
    return {
      name: 'End',
      offset,
      length: endOf(value) - offset,
      role: 'framing',
      meaning: `Ends the ${value.token.type}`,
    };
  }
}
