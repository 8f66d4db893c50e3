import { elementOf, parseTypeName, typeKey } from '../../../dotnet/type-names';
import type { Place, SeenClass } from './survey';

/** An interface for the classes that share a place, where the stream holds no instance of their common base. */
export interface Union {
  /** The declared type of the place, if the stream gives it. */
  declared?: string;
  /** What to name it after otherwise. */
  hint: string;
  classes: Set<SeenClass>;
}

/**
 * Works out which classes derive from which. A stream does not say, but each place that holds several classes needs
 * one type for them. An object without a `$type` has the declared type of its place, so its class is the base there.
 */
export class Hierarchy {
  /** The direct base of each class that has one. */
  readonly bases = new Map<SeenClass, SeenClass>();
  /** For each base, the other classes that stand in places of its type. */
  readonly derived = new Map<SeenClass, Set<SeenClass>>();
  readonly unions: Union[] = [];
  /** Absent for a place whose classes no one type can load. */
  readonly typeOf = new Map<Place, SeenClass | Union>();

  constructor(root: Place, classes: SeenClass[]) {
    this.visit(root, 'Root');
    for (const { members } of classes) {
      for (const [name, place] of members) this.visit(place, name);
    }
    for (const [base, subclasses] of this.derived) {
      for (const subclass of subclasses) this.derive(subclass, base);
    }
    this.dropFailedDerivations();
  }

  /** The class first, and its topmost base last. */
  lineageOf(seen: SeenClass): SeenClass[] {
    const lineage = [seen];
    for (let base = this.bases.get(seen); base; base = this.bases.get(base)) lineage.push(base);
    return lineage;
  }

  private isA(seen: SeenClass, base: SeenClass): boolean {
    return this.lineageOf(seen).includes(base);
  }

  private visit(place: Place | undefined, hint: string, declared?: string): void {
    if (!place) return;
    this.chooseType(place, hint, declared);
    const type = parseTypeName(place.containerType ?? '');
    const content = type.suffix ? elementOf(type) : type.args.at(-1);
    const name = content && !content.suffix && !content.base.startsWith('System.') ? typeKey(content) : undefined;
    this.visit(place.items, `${hint}Item`, name);
    this.visit(place.keys, `${hint}Key`);
    this.visit(place.values, `${hint}Value`, name);
  }

  private chooseType(place: Place, hint: string, declared?: string): void {
    const all = [...place.classes.keys()];
    const untagged = all.filter((seen) => place.classes.get(seen));
    // Nothing in the JSON tells two classes without a `$type` apart.
    if (all.length === 0 || untagged.length > 1) return;
    if (all.length === 1) {
      this.typeOf.set(place, all[0]);
    } else if (untagged.length === 1) {
      const [base] = untagged;
      const subclasses = this.derived.get(base) ?? new Set();
      for (const seen of all) if (seen !== base) subclasses.add(seen);
      this.derived.set(base, subclasses);
      this.typeOf.set(place, base);
    } else {
      this.typeOf.set(place, this.unionFor(all, hint, declared));
    }
  }

  private unionFor(classes: SeenClass[], hint: string, declared?: string): Union {
    let union = this.unions.find((known) =>
      declared ? known.declared === declared : classes.every((seen) => known.classes.has(seen)),
    );
    if (!union) {
      union = { declared, hint, classes: new Set() };
      this.unions.push(union);
    }
    for (const seen of classes) union.classes.add(seen);
    return union;
  }

  /**
   * Puts `base` into the lineage of `subclass`, if their members allow it and no cycle results. Of two bases of one
   * class, the one with more members is taken to derive from the other.
   */
  private derive(subclass: SeenClass, base: SeenClass): void {
    if (this.isA(subclass, base) || this.isA(base, subclass) || !hasMembersOf(subclass, base)) return;
    // The base goes between these two.
    const below = this.lineageOf(subclass).findLast((level) => hasMembersOf(level, base)) ?? subclass;
    const above = this.bases.get(below);
    if (this.isA(base, below)) return;
    if (above && !this.isA(base, above)) {
      if (this.bases.has(base) || !hasMembersOf(base, above) || this.isA(above, base)) return;
      this.bases.set(base, above);
    }
    this.bases.set(below, base);
  }

  /** Where `derive` had to refuse a class, the base cannot load it. */
  private dropFailedDerivations(): void {
    for (const [place, type] of this.typeOf) {
      const isUnion = 'classes' in type;
      if (!isUnion && [...place.classes.keys()].some((seen) => !this.isA(seen, type))) this.typeOf.delete(place);
    }
    for (const [base, subclasses] of this.derived) {
      for (const subclass of subclasses) if (!this.isA(subclass, base)) subclasses.delete(subclass);
    }
  }
}

function hasMembersOf(subclass: SeenClass, base: SeenClass): boolean {
  return [...base.members.keys()].every((name) => subclass.members.has(name));
}
