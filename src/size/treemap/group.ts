import type { OnHit } from '../../data/hit';
import type { SizeTree } from './size-tree';

/** The bytes of many values together, divided by member, and below that by type or by member again. */
export class Share {
  bytes = 0;
  count = 0;
  readonly parts = new Map<string, Share>();

  /** `member` is empty for the items of one type. */
  constructor(
    readonly member: string,
    readonly type: string,
  ) {}

  part(key: string, member: string, type: string): Share {
    const part = this.parts.get(key) ?? new Share(member, type);
    this.parts.set(key, part);
    return part;
  }
}

/** Adds up nodes of one type by member. It follows only `steps` at first, and then all members for `levels` more. */
export class Group<Node> {
  readonly all: Share;

  /** `onHit` is called for each value that the last step leads to. */
  constructor(
    private readonly tree: SizeTree<Node>,
    type: string,
    private readonly steps: readonly string[],
    private readonly levels: number,
    private readonly onHit?: OnHit,
  ) {
    this.all = new Share('', type);
  }

  add(node: Node): void {
    this.all.count++;
    this.all.bytes += this.tree.bytesOf(node);
    if (this.onHit && this.steps.length === 0) this.tree.listNode(node, this.onHit);
    this.divide(node, this.all, 0);
  }

  private divide(node: Node, share: Share, depth: number): void {
    const { tree, steps } = this;
    if (depth === steps.length + this.levels || tree.isAtomic?.(node)) return;
    const isFollowed = (key: string): boolean => depth >= steps.length || key === steps[depth];
    const onHit = depth === steps.length - 1 ? this.onHit : undefined;
    if (onHit) tree.listMember(node, steps[depth], onHit);
    tree.eachInlineMember?.(node, ({ name, type }, bytes) => {
      if (isFollowed(name)) share.part(name, name, type).bytes += bytes;
    });
    tree.eachChild(node, (child) => {
      const member = tree.memberOf(node, child);
      const type = tree.typeOf(child);
      const key = member?.name ?? `[${type.name}]`;
      if (!isFollowed(key)) return;
      if (onHit && !member) tree.listNode(child, onHit);
      const part = share.part(key, member?.name ?? '', member?.type ?? type.shortName);
      part.count++;
      part.bytes += tree.bytesOf(child);
      this.divide(child, part, depth + 1);
    });
  }
}
