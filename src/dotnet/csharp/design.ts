import { INT_TYPE } from '../heap/allocation';
import { elementOf, typeKey, type TypeName } from '../type-names';
import type { Level, Member, SourceTypes } from './source-types';

/** What following one piece of advice would change. Types are given by their keys. */
export interface Change {
  /** A class that becomes a struct. */
  asStruct?: string;
  swap?: { from: string; to: TypeName };
  /** A string that becomes an offset and a length. */
  pooled?: Member;
  /** No collection has spare capacity. */
  isTrimmed?: boolean;
  /** The one type of collection that has no spare capacity. */
  exact?: string;
}

/** The source's types as they are, or as they would be after a change. */
export class Design {
  constructor(
    readonly types: SourceTypes,
    readonly change: Change = {},
  ) {}

  isValueType(type: TypeName): boolean {
    return this.types.isValueType(type) || typeKey(type) === this.change.asStruct;
  }

  swapped(type: TypeName): TypeName {
    const { swap } = this.change;
    if (!swap) return type;
    if (typeKey(type) === swap.from) return swap.to;
    if (type.suffix) {
      const element = this.swapped(elementOf(type));
      return { ...element, suffix: element.suffix + type.suffix.slice(type.suffix.lastIndexOf('[')) };
    }
    return { ...type, args: type.args.map((arg) => this.swapped(arg)) };
  }

  levelsOf(type: TypeName): Level[] {
    const { swap, pooled } = this.change;
    const levels = this.types.levelsOf(type);
    if (!swap && !pooled) return levels;
    const changed = (member: Member): Member[] =>
      member.name === pooled?.name && member.context.declaration === pooled.context.declaration
        ? ['Offset', 'Length'].map((suffix) => ({ ...member, name: member.name + suffix, type: INT_TYPE }))
        : [{ ...member, type: this.swapped(member.type) }];
    return levels.map((level) => ({
      ...level,
      type: this.swapped(level.type),
      members: level.members.flatMap(changed),
    }));
  }
}
