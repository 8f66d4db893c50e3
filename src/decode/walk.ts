import { endOf } from '../bytes/span';
import type { Children, Node } from './node';

export interface Step {
  node: Node;
  /** The node's position in `siblings`. */
  index: number;
  siblings: Children;
}

/** The nodes from the top down to the one that owns the byte at `offset`. Empty where there is none. */
export function stepsTo(root: Children, offset: number): Step[] {
  const steps: Step[] = [];
  let siblings: Children | undefined = root;
  while (siblings) {
    const index = siblings.indexAt(offset);
    if (index < 0) break;
    const node: Node = siblings.at(index);
    if (offset >= endOf(node)) break;
    steps.push({ node, index, siblings });
    siblings = node.children?.();
  }
  return steps;
}

export interface Visit {
  node: Node;
  depth: number;
  /** True where the node has no children, or the walk does not enter them. */
  closed: boolean;
}

export interface WalkOptions {
  /** Only nodes that overlap [from, to). */
  from?: number;
  to?: number;
  enters?: (node: Node, depth: number) => boolean;
}

/** Depth first, on an explicit stack. */
export function* walk(root: Children, { from, to = Infinity, enters }: WalkOptions = {}): Generator<Visit> {
  const first = (children: Children): number => (from === undefined ? 0 : Math.max(0, children.indexAt(from)));
  const stack = [{ children: root, next: first(root) }];
  while (stack.length > 0) {
    const top = stack[stack.length - 1];
    const node = top.next < top.children.count ? top.children.at(top.next++) : undefined;
    if (!node || node.offset >= to) {
      stack.pop();
      continue;
    }
    const depth = stack.length - 1;
    const children = node.children && (enters?.(node, depth) ?? true) ? node.children() : undefined;
    yield { node, depth, closed: !children };
    if (children) stack.push({ children, next: first(children) });
  }
}
