import { isPause, progress, type Task } from '../../bytes/task';
import { memberStep, ROOT } from '../../data/steps';
import type { Data, Value } from '../../data/value';
import { childOf, type Located, positionsIn } from './value-size-tree';

/** Names are made from the data, so a dictionary of ids could otherwise give one for each entry. */
export const MAX_MEMBERS = 10_000;
const MAX_NAME_LENGTH = 200;

/** A member of a type, or where the data has no types, a place in it such as `players[*].name`. */
export class Member {
  /** The members below it, by name. The key for its items is `undefined`. */
  readonly below = new Map<string | undefined, Member>();

  constructor(
    readonly name: string,
    readonly isType = false,
  ) {}
}

/** Sees each value before its children. `member` is absent for an item. Returns false to pass over the children. */
export type Visit = (located: Located, member: Member | undefined) => boolean;

interface OpenValue {
  located: Located;
  /** What the names of its members start with. */
  owner: Member | undefined;
  next: number;
  total: number;
}

/** Walks all values depth first, on an explicit stack, and says which member each is the value of. */
export class ValueWalk {
  /** Whether some members have gone unnamed, since there are too many or they lie too deep. */
  hasUnnamed = false;
  private readonly byType = new Map<string, Member>();
  private memberCount = 0;

  constructor(private readonly data: Data) {}

  *run(label: string, visit: Visit): Task<void> {
    const stack: OpenValue[] = [];
    const enter = (located: Located, place: Member | undefined, isMember: boolean): void => {
      const total = visit(located, isMember ? place : undefined) ? positionsIn(located.value) : 0;
      if (total > 0) stack.push({ located, owner: this.ownerOf(located.value, place), next: 0, total });
    };
    enter({ value: this.data.root, step: ROOT }, new Member(''), false);
    for (let steps = 0; stack.length > 0; steps++) {
      const open = stack[stack.length - 1];
      if (open.next === open.total) {
        stack.pop();
        continue;
      }
      const container = open.located.value;
      const name = container.kind === 'object' ? container.names[open.next] : undefined;
      const child = childOf(open.located, open.next);
      open.next++;
      enter(child, open.owner && this.below(open.owner, name), name !== undefined);
      if (isPause(steps)) yield progress(label, child.value.offset, this.data.inputBytes);
    }
  }

  private ownerOf({ kind, type }: Value, place: Member | undefined): Member | undefined {
    if (kind !== 'object' || type.name === '' || type.isStructural) return place;
    const owner = this.byType.get(type.name) ?? new Member(type.shortName, true);
    this.byType.set(type.name, owner);
    return owner;
  }

  private below(owner: Member, name: string | undefined): Member | undefined {
    const known = owner.below.get(name);
    if (known) return known;
    if (this.memberCount === MAX_MEMBERS || owner.name.length > MAX_NAME_LENGTH) {
      this.hasUnnamed ||= name !== undefined;
      return undefined;
    }
    const member = new Member((owner.name + stepFrom(owner, name)).replace(/^\./, ''));
    owner.below.set(name, member);
    this.memberCount++;
    return member;
  }
}

function stepFrom(owner: Member, name: string | undefined): string {
  if (name === undefined) return '[*]';
  return owner.isType ? `.${name}` : memberStep(name);
}
