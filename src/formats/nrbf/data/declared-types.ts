import type { RecordIndex } from '../records/record-index';
import { BinaryType, type DeclaredType } from '../records/records';
import { perShape, type Shape } from '../records/shapes';
import { Slots } from '../records/slots';

/**
 * Whether an object's class is the one that its parent declares. For a member, BinaryFormatter records the class of
 * the first value and not the declared one, so a member that holds several classes counts as declaring none of them.
 */
export class DeclaredTypes {
  /** The members that hold objects of several classes. Finding them takes a pass over all records. */
  private mixed?: Set<DeclaredType>;

  constructor(private readonly index: RecordIndex) {}

  isExactly(declared: DeclaredType, shape: Shape): boolean {
    if (!namesClass(declared, shape)) return false;
    const isMember = 'name' in declared;
    if (!isMember) return true;
    this.mixed ??= this.findMixed();
    return !this.mixed.has(declared);
  }

  private findMixed(): Set<DeclaredType> {
    const { index } = this;
    const mixed = new Set<DeclaredType>();
    const holdsClasses = perShape(({ members }) => members.some(isClass));
    const slots = new Slots(index);
    for (let record = 0; record < index.count; record++) {
      if (!holdsClasses(index.shape(record))) continue;
      slots.open(record);
      while (slots.next()) {
        const target = slots.target();
        const member = slots.shape.members[slots.slot];
        if (target >= 0 && isClass(member) && !namesClass(member, index.shape(target))) mixed.add(member);
      }
    }
    return mixed;
  }
}

function isClass({ kind }: DeclaredType): boolean {
  return kind === BinaryType.Class || kind === BinaryType.SystemClass;
}

function namesClass({ typeName }: DeclaredType, { wholeName }: Shape): boolean {
  return typeName === wholeName || typeName.startsWith(`System.Nullable\`1[[${wholeName},`);
}
