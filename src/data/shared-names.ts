import { visible } from '../bytes/format';
import { isPause, progress, type Task } from '../bytes/task';
import type { BreadthFirstTree } from './breadth-first-tree';
import { countOf, isContainer, isNull } from './children';
import { entryObject } from './make';
import { preview } from './previews';
import type { Container } from './value';

/** An object is told from the others of its type by at most this many of its values. */
const MAX_MARKS = 8;
const NAMING_MEMBER = /^(m?_)?(id|uid|guid|key|code|name|title)$/i;

/**
 * Names shared objects by what they hold, such as `Shop.Customer (Name = "Ada")`: by the fewest values that tell
 * each from the other `homes` of its type. Unlike a path through a list, such a name outlasts an insertion.
 */
export function* nameByContent(
  reach: BreadthFirstTree,
  homes: readonly number[],
  needsName: (home: number) => boolean,
): Task<Map<number, string>> {
  const names = new Map<number, string>();
  const pending = [{ marks: [] as string[], homes }];
  for (let group, steps = 0; (group = pending.pop());) {
    const { marks } = group;
    const alike = new Map<string, number[]>();
    for (const home of group.homes) {
      const mark = markOf(reach.containerAt(home), marks.length);
      if (alike.get(mark)?.push(home) === undefined) alike.set(mark, [home]);
      if (isPause(steps++)) yield progress('Naming shared objects', names.size, homes.length);
    }
    for (const [mark, same] of alike) {
      if (!same.some(needsName)) continue;
      const longer = [...marks, mark];
      const needsMore = same.length > 1 || (marks.length === 0 && hasName(reach.containerAt(same[0])));
      if (needsMore && (mark || marks.length === 0) && marks.length < MAX_MARKS)
        pending.push({ marks: longer, homes: same });
      else {
        const name = `${longer[0]} (${longer.slice(1).filter(Boolean).join(', ') || 'shared'})`;
        same.forEach((home, i) => names.set(home, i === 0 ? name : `${name} #${i + 1}`));
      }
    }
  }
  return names;
}

function hasName(container: Container): boolean {
  return container.kind === 'object' && container.names.some((name) => NAMING_MEMBER.test(name));
}

/** Its type, and then its values from the most telling on. Empty once there are no more. */
function markOf(container: Container, number: number): string {
  if (number === 0) return visible(container.type.shortName);
  if (number > countOf(container)) return '';
  if (container.kind === 'list') return preview(container.at(number - 1));
  if (container.kind === 'map') return preview(entryObject(container, container.at(number - 1)));
  const members = container.names.map((name, i, _, value = container.at(i)) => {
    const rank = NAMING_MEMBER.test(name) ? 0 : value.kind === 'text' || isNull(value) ? 1 : isContainer(value) ? 3 : 2;
    return { name, value, rank };
  });
  const { name, value } = members.sort((a, b) => a.rank - b.rank)[number - 1];
  return `${visible(name)} = ${preview(value)}`;
}
