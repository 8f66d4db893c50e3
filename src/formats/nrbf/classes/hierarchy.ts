import { elementOf, parseTypeName, typeKey } from '../../../dotnet/type-names';
import type { Place, SeenClass } from './survey';

/** What stands for several classes in one place, where the stream holds no instance of what they have in common. */
export interface Union {
  /** As the file spells the declared type, where it does. */
  declared?: string;
  hint: string;
  classes: Set<SeenClass>;
}

/** Works out which classes derive from which. A stream does not say, but each place that holds several needs one type for them. */
export class Hierarchy {
  readonly bases = new Map<SeenClass, SeenClass>();
  /** The classes that each base is declared for. */
  readonly derived = new Map<SeenClass, Set<SeenClass>>();
  readonly unions: Union[] = [];
  /** Absent for a place whose classes no one type can load. */
  readonly typeOf = new Map<Place, SeenClass | Union>();

  constructor(root: Place, classes: SeenClass[]) {
    const visit = (place: Place | undefined, hint: string, declared?: string): void => {
      if (!place) return;
      this.settle(place, hint, declared);
      const type = parseTypeName(place.containerType ?? '');
      const content = type.suffix ? elementOf(type) : type.args.at(-1);
      const name = content && !content.suffix && !content.base.startsWith('System.') ? typeKey(content) : undefined;
      visit(place.items, `${hint}Item`, name);
      visit(place.keys, `${hint}Key`);
      visit(place.values, `${hint}Value`, name);
    };
    visit(root, 'Root');
    for (const { members } of classes) for (const [name, place] of members) visit(place, name);
    for (const [base, below] of this.derived) for (const one of below) this.derive(one, base);
    for (const [place, type] of this.typeOf)
      if (!('classes' in type) && [...place.classes.keys()].some((one) => !this.lineageOf(one).includes(type)))
        this.typeOf.delete(place);
    for (const [base, below] of this.derived)
      for (const one of below) if (!this.lineageOf(one).includes(base)) below.delete(one);
  }

  /** The class first, and its topmost base last. */
  lineageOf(one: SeenClass): SeenClass[] {
    const lineage = [one];
    for (let base; (base = this.bases.get(lineage[lineage.length - 1]));) lineage.push(base);
    return lineage;
  }

  private settle(place: Place, hint: string, declared?: string): void {
    const all = [...place.classes.keys()];
    const [untagged, ...more] = all.filter((one) => place.classes.get(one));
    if (all.length === 0 || more.length > 0) return;
    if (all.length === 1 || untagged) this.typeOf.set(place, untagged ?? all[0]);
    if (all.length === 1) return;
    if (untagged) {
      const below = this.derived.get(untagged) ?? new Set();
      this.derived.set(untagged, below);
      for (const one of all) if (one !== untagged) below.add(one);
      return;
    }
    const isSame = ({ classes, declared: name }: Union): boolean =>
      declared ? name === declared : all.every((one) => classes.has(one));
    const union = this.unions.find(isSame) ?? this.unions[this.unions.push({ declared, hint, classes: new Set() }) - 1];
    for (const one of all) union.classes.add(one);
    this.typeOf.set(place, union);
  }

  /** Of two bases of one class, the one with more members is taken to derive from the other. */
  private derive(one: SeenClass, base: SeenClass): void {
    const above = this.lineageOf(one);
    const hasAll = (lower: SeenClass, upper: SeenClass): boolean =>
      [...upper.members.keys()].every((name) => lower.members.has(name));
    if (above.includes(base) || this.lineageOf(base).includes(one) || !hasAll(one, base)) return;
    const lowest = above.findLast((level) => hasAll(level, base)) ?? one;
    const next = this.bases.get(lowest);
    if (this.lineageOf(base).includes(lowest)) return;
    if (next && !this.lineageOf(base).includes(next)) {
      if (this.bases.has(base) || !hasAll(base, next) || this.lineageOf(next).includes(base)) return;
      this.bases.set(base, next);
    }
    this.bases.set(lowest, base);
  }
}
