import { visible } from '../bytes/format';
import { isPause, progress, type Task } from '../bytes/task';
import type { BreadthFirstTree } from './breadth-first-tree';
import { countOf, isContainer, isNull } from './children';
import { entryObject } from './make';
import { preview } from './previews';
import type { Container, Value } from './value';

/** An object is told from the others of its type by at most this many of its values. */
const MAX_TRAITS = 8;
const NAMING_MEMBER = /^(m?_)?(id|uid|guid|key|code|name|title)$/i;

/** Nodes that agree in all of the traits so far. */
interface Group {
  traits: string[];
  nodes: readonly number[];
}

/**
 * Names shared objects by what they hold, such as `Shop.Customer (Name = "Ada")`. Unlike a path through a list, such a
 * name outlasts an insertion. This is partition refinement: `nodes` are split by one trait after another, first by
 * type and then by each value, until the traits tell an object from all the others.
 */
export function* nameByContent(
  tree: BreadthFirstTree,
  nodes: readonly number[],
  needsName: (node: number) => boolean,
): Task<Map<number, string>> {
  const names = new Map<number, string>();
  const pending: Group[] = [{ traits: [], nodes }];
  let steps = 0;
  for (let group = pending.pop(); group; group = pending.pop()) {
    const traitIndex = group.traits.length;
    const nodesByTrait = new Map<string, number[]>();
    for (const node of group.nodes) {
      const trait = traitOf(tree.containerAt(node), traitIndex);
      const alike = nodesByTrait.get(trait);
      if (alike) alike.push(node);
      else nodesByTrait.set(trait, [node]);
      if (isPause(steps++)) yield progress('Naming shared objects', names.size, nodes.length);
    }
    for (const [trait, alike] of nodesByTrait) {
      if (!alike.some(needsName)) continue;
      const traits = [...group.traits, trait];
      const hasOnlyType = traitIndex === 0;
      const needsMore = alike.length > 1 || (hasOnlyType && hasName(tree.containerAt(alike[0])));
      const mayHaveMore = (hasOnlyType || trait !== '') && traitIndex < MAX_TRAITS;
      if (needsMore && mayHaveMore) {
        pending.push({ traits, nodes: alike });
      } else {
        const name = nameFrom(traits);
        alike.forEach((node, i) => names.set(node, i === 0 ? name : `${name} #${i + 1}`));
      }
    }
  }
  return names;
}

function nameFrom([type, ...values]: string[]): string {
  return `${type} (${values.filter(Boolean).join(', ') || 'shared'})`;
}

function hasName(container: Container): boolean {
  return container.kind === 'object' && container.names.some((name) => NAMING_MEMBER.test(name));
}

/** Trait 0 is the type. The others are the values, those that identify it best first. Empty once there are no more. */
function traitOf(container: Container, index: number): string {
  if (index === 0) return visible(container.type.shortName);
  if (index > countOf(container)) return '';
  if (container.kind === 'list') return preview(container.at(index - 1));
  if (container.kind === 'map') return preview(entryObject(container, container.at(index - 1)));
  const members = container.names.map((name, i) => {
    const value = container.at(i);
    return { name, value, rank: rankOfMember(name, value) };
  });
  const { name, value } = members.sort((a, b) => a.rank - b.rank)[index - 1];
  return `${visible(name)} = ${preview(value)}`;
}

/** The lower the rank, the better a member identifies its object. A null may be a text in other objects of the type. */
function rankOfMember(name: string, value: Value): number {
  if (NAMING_MEMBER.test(name)) return 0;
  if (value.kind === 'text' || isNull(value)) return 1;
  return isContainer(value) ? 3 : 2;
}
