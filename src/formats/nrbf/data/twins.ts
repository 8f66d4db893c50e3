import { propertyName } from '../../../dotnet/type-names';
import type { RecordIndex } from '../records/record-index';
import type { Shape } from '../records/shapes';
import type { Held } from './held';

/** Each class of a hierarchy may have a field of one name, and few hierarchies are deeper. */
const MAX_CANDIDATES = 16;
/** Real structs are not nested deeper, and comparing them is recursive. */
const MAX_STRUCT_DEPTH = 24;

/** The part of an object graph that comparing members needs. */
interface MemberSource {
  readonly index: RecordIndex;
  members(record: number): Held[];
}

/** `Base+field` is a field of a base class. */
export function splitMember(name: string): { base?: string; field: string } {
  const [, base, field = name] = /^([^\s]+)\+([^\s+]+)$/.exec(name) ?? [];
  return { base, field };
}

/**
 * BinaryFormatter writes a protected or internal field of a base class twice: as `field` and as `Base+field`. A derived
 * class may also have its own field of that name, and only the values tell: twins are equal in every object.
 */
export class Twins {
  /** For each member of a shape, the earlier members that it has always equalled. */
  private candidates?: Map<Shape, number[][]>;

  constructor(private readonly graph: MemberSource) {}

  /** For each member, the first member that is the same field: mostly itself. */
  of(shape: Shape): number[] {
    if (!candidatesIn(shape)) return [...shape.members.keys()];
    this.candidates ??= this.compareAll();
    const candidates = this.candidates.get(shape);
    const firsts: number[] = [];
    for (const slot of shape.members.keys()) {
      const twin = candidates?.[slot][0];
      firsts.push(twin === undefined ? slot : firsts[twin]);
    }
    return firsts;
  }

  /** One pass over all objects, which strikes out each candidate that differs in any of them. */
  private compareAll(): Map<Shape, number[][]> {
    const { index } = this.graph;
    const all = index.shapes.all.map(candidatesIn);
    for (let record = 0; record < index.count; record++) {
      const candidates = all[index.shape(record).number];
      if (!candidates) continue;
      const members = this.graph.members(record);
      for (let slot = 0; slot < members.length; slot++) {
        if (candidates[slot].length > 0)
          candidates[slot] = candidates[slot].filter((other) => this.areEqual(members[slot], members[other], 0));
      }
    }
    const byShape = new Map<Shape, number[][]>();
    for (const shape of index.shapes.all) {
      const candidates = all[shape.number];
      if (candidates) byShape.set(shape, candidates);
    }
    return byShape;
  }

  private areEqual(a: Held, b: Held, depth: number): boolean {
    const { graph } = this;
    const { index } = graph;
    if (a.kind === 'missing' || b.kind === 'missing') return true;
    if (a.kind === 'primitive' && b.kind === 'primitive')
      return a.primitive === b.primitive && index.bytes.areEqual(a, b);
    if (a.kind !== 'record' || b.kind !== 'record') return a.kind === b.kind;
    if (a.record === b.record) return true;
    // Two records are one value only where both are written in place: a struct is copied, as is a string with no id.
    const shape = index.shape(a.record);
    const areInPlace = index.offset(a.record) === a.offset && index.offset(b.record) === b.offset;
    if (!areInPlace || shape.name !== index.shape(b.record).name) return false;
    if (shape.kind === 'string') return index.bytes.areEqual(index.text(a.record), index.text(b.record));
    if (shape.kind !== 'class' || depth === MAX_STRUCT_DEPTH) return false;
    const first = graph.members(a.record);
    const second = graph.members(b.record);
    return first.length === second.length && first.every((held, i) => this.areEqual(held, second[i], depth + 1));
  }
}

/**
 * For each `Base+field`, the earlier members called just `field`. Absent if there are none at all. A private field is
 * never written twice, and the field behind a property is always private.
 */
function candidatesIn({ members }: Shape): number[][] | undefined {
  const plain = new Map<string, number[]>();
  const candidates = members.map(({ name }, slot) => {
    const { base, field } = splitMember(name);
    const namesakes = plain.get(field) ?? [];
    if (base === undefined && propertyName(field) === field)
      plain.set(field, [slot, ...namesakes.slice(0, MAX_CANDIDATES)]);
    return base === undefined ? [] : namesakes;
  });
  return candidates.some((slots) => slots.length > 0) ? candidates : undefined;
}
