import { Refusal } from '../../bytes/errors';
import { count } from '../../bytes/format';
import { Constants } from '../../dotnet/csharp/constants';
import type { Design } from '../../dotnet/csharp/design';
import type { Level, Member } from '../../dotnet/csharp/source-types';
import { attributeNamed, type Position } from '../../dotnet/csharp/syntax';
import { type Allocation, INT_TYPE, STRING, typeOf } from '../../dotnet/heap/allocation';
import {
  capacityOf,
  collectionOf,
  CONCURRENT_DICTIONARY,
  type GrownCollection,
  storageAllocatorOf,
} from '../../dotnet/heap/grown-collections';
import { primitiveNamed } from '../../dotnet/primitives';
import { elementOf, NULLABLE, rankOf, typeKey, type TypeName, typeNameText } from '../../dotnet/type-names';
import { writesItself, writtenMembers } from '../serializers/binary-formatter/written-collections';
import { type Assumptions, nullOf, type Sample, type Slot } from './sample';
import { nameOf, SourceDoubts } from './source-doubts';

const MAX_SAMPLES = 20_000;
const MAX_DEPTH = 200;
const STRING_TYPE = typeOf('System.String');
/** The default capacity of a StringBuilder. */
const MIN_BUILDER_CAPACITY = 16;

const slot = (name: string, value: Sample, declared = value.type, times = 1): Slot => ({
  name,
  declared,
  value,
  times,
});

/** Makes the value that the assumptions describe, with one sample for all that are alike. */
export class Sampler {
  readonly doubts: SourceDoubts;
  private readonly constants: Constants;
  private readonly known = new Map<string, Sample>();
  /** The keys of the classes and structs whose samples are being made, the outermost first. */
  private readonly open: string[] = [];
  /** How often a class was taken as null because it stood inside itself. */
  private cuts = 0;
  private made = 0;

  constructor(
    private readonly design: Design,
    private readonly assumptions: Assumptions,
  ) {
    this.constants = new Constants(design.types);
    this.doubts = new SourceDoubts(design.types, this.constants);
  }

  root(type: TypeName): Sample {
    const sample = this.make(this.design.swapped(type), this.assumptions.count);
    if (sample.form !== 'primitive' && sample.form !== 'struct') return sample;
    const box: Allocation = { kind: 'named', type: sample.type, row: typeNameText(sample.type) };
    const slots = sample.form === 'primitive' ? [slot('m_value', sample)] : sample.slots;
    return { type: sample.type, form: 'class', slots, allocate: (allocate, times) => allocate(box, 0, times) };
  }

  private value(type: TypeName, at?: Position): Sample {
    const key = typeKey(type);
    const known = this.known.get(key);
    if (known) return known;
    const cuts = this.cuts;
    const sample = this.make(type, this.assumptions.items, at);
    // Where a recursion was cut inside it, the sample depends on what holds it, and cannot be used elsewhere.
    if (this.cuts === cuts) this.known.set(key, sample);
    return sample;
  }

  private make(type: TypeName, items: number, at?: Position): Sample {
    const { types } = this.design;
    this.made++;
    if (this.made > MAX_SAMPLES || this.open.length > MAX_DEPTH)
      throw new Refusal(
        `These types hold each other in more than ${count(MAX_SAMPLES)} ways, or ${MAX_DEPTH} deep. Ask about a smaller part.`,
      );
    if (type.suffix) return this.ownArray(type, items, at);
    const declaration = types.declarationOf(type);
    if (!declaration) this.doubts.notFound(type, 'It is counted as a null reference.', at);
    if (!declaration || declaration.kind === 'delegate') return nullOf(type);
    if (primitiveNamed(type.base)) return { type, form: 'primitive', slots: [] };
    if (type.base === STRING_TYPE.base) return this.text();
    if (type.base === NULLABLE) return this.value(type.args[0], at);
    if (type.base === 'System.Text.StringBuilder') return this.builder(type);
    if (declaration.kind === 'enum')
      return { type, form: 'struct', slots: [slot('value__', this.value(types.baseOf(type) ?? INT_TYPE))] };
    const collection = collectionOf(type);
    if (collection) return this.collection(collection, type, items, at);
    const isRoot = this.made === 1;
    if (declaration.kind === 'interface' || (declaration.modifiers.includes('abstract') && !isRoot)) {
      this.doubts.abstract.add(nameOf(type));
      this.doubts.note(type, 'The source does not say which class stands for it, so it is counted as null.');
      return nullOf(type);
    }
    return this.object(type, items);
  }

  private text(): Sample {
    const { length } = this.assumptions;
    return {
      type: STRING_TYPE,
      form: 'string',
      length,
      slots: [],
      isShared: length === 0,
      allocate: (allocate, times) => allocate(STRING, length, times),
    };
  }

  private builder(type: TypeName): Sample {
    const row = typeNameText(type);
    const int = this.value(INT_TYPE);
    const itself: Allocation = { kind: 'named', type, row };
    const buffer: Allocation = { kind: 'array', element: typeOf('System.Char'), row };
    const slots = [
      slot('m_MaxCapacity', int),
      slot('Capacity', int),
      slot('m_StringValue', { ...this.text(), allocate: undefined }),
      slot('m_currentThread', int),
    ];
    const allocate: Sample['allocate'] = (add, times) => {
      add(itself, 0, times);
      add(buffer, Math.max(MIN_BUILDER_CAPACITY, this.assumptions.length), times);
    };
    return { type, form: 'class', slots, allocate };
  }

  /** An array that the program declares, as against the backing array of a collection. */
  private ownArray(type: TypeName, items: number, at?: Position): Sample {
    const element = elementOf(type);
    const rank = rankOf(type);
    const allocation: Allocation = {
      kind: 'array',
      element,
      boundedRank: rank > 1 ? rank : 0,
      row: typeNameText(type),
    };
    return {
      ...this.array(element, items, items, at),
      type,
      filled: { items },
      allocate: (allocate, times) => allocate(allocation, items, times),
    };
  }

  /** An array as it is written to the file. The caller accounts for its memory. */
  private array(element: TypeName, length: number, items: number, at?: Position): Sample {
    // What an array of structs takes depends on them even where it is empty.
    if (!element.suffix && !this.design.types.declarationOf(element))
      this.doubts.notFound(element, 'It is counted as a null reference.', at);
    const slots = [
      ...(items > 0 ? [slot('', this.value(element, at), element, items)] : []),
      ...(length > items ? [slot('', this.zero(element), element, length - items)] : []),
    ];
    return { type: { ...element, suffix: `${element.suffix}[]` }, form: 'array', slots };
  }

  /** The default value, which the unused part of an array holds. */
  private zero(type: TypeName): Sample {
    const cleared = (sample: Sample, declared: TypeName): Sample => {
      if (declared.base === NULLABLE || (sample.form !== 'primitive' && sample.form !== 'struct'))
        return nullOf(declared);
      return { ...sample, slots: sample.slots.map((one) => ({ ...one, value: cleared(one.value, one.declared) })) };
    };
    return this.design.isValueType(type) ? cleared(this.value(type), type) : nullOf(type);
  }

  private collection(collection: GrownCollection, declared: TypeName, items: number, at?: Position): Sample {
    const { type } = collection;
    if (declared.base !== type.base) this.doubts.note(declared, `It is counted as a ${nameOf(type)}.`);
    if (type.base === CONCURRENT_DICTIONARY)
      this.doubts.note(
        type,
        'Its buckets and locks depend on how its keys collide, and on the processors of the machine.',
      );
    return this.instance(type, 'class', this.written(collection, items, at), { collection, items });
  }

  /** The members that BinaryFormatter writes for a collection. */
  private written(
    collection: GrownCollection,
    items: number,
    at?: Position,
    isTrimmed = this.isTrimmed(collection),
  ): Slot[] {
    const members = writtenMembers(collection, {
      items,
      capacity: capacityOf(collection.growth, items, isTrimmed),
      value: (type) => this.value(type),
      array: (element, length) => {
        const array = this.array(element, length, items, at);
        return length === 0 && collection.growth?.trimmed ? this.shared(array) : array;
      },
      collection: (type) => {
        const inner = collectionOf(type);
        return inner ? { type, form: 'class', slots: this.written(inner, items, at, false) } : nullOf(type);
      },
      shared: (type) => this.shared({ type, form: 'class', slots: [] }),
    });
    // An empty collection makes no sample of its items, but a type of item that is not found must still be reported.
    if (items === 0) for (const content of collection.contents) this.array(content, 0, 0, at);
    return Object.entries(members).map(([name, value]) => slot(name, value));
  }

  /** The one sample for an object of which the runtime keeps a single instance, such as a default comparer. */
  private shared(sample: Sample): Sample {
    const key = `shared ${typeKey(sample.type)}`;
    const shared = this.known.get(key) ?? { ...sample, isShared: true };
    this.known.set(key, shared);
    return shared;
  }

  private isTrimmed({ type }: GrownCollection): boolean {
    const { isTrimmed, exact } = this.design.change;
    return isTrimmed === true || typeKey(type) === exact;
  }

  private instance(type: TypeName, form: 'class' | 'struct', slots: Slot[], filled?: Sample['filled']): Sample {
    if (form === 'struct') return { type, form, slots };
    const row = typeNameText(type);
    const itself: Allocation = { kind: 'named', type, row };
    const { collection, items = 0 } = filled ?? {};
    const allocateContents = collection && storageAllocatorOf(collection, row);
    const allocate: Sample['allocate'] = (add, times) => {
      add(itself, 0, times);
      allocateContents?.(add, items, times, collection && this.isTrimmed(collection));
    };
    return { type, form, slots, filled, allocate };
  }

  private object(type: TypeName, items: number): Sample {
    const { design, doubts, open } = this;
    const key = typeKey(type);
    if (open.includes(key) && !design.types.isOfLibrary(type) && !design.isValueType(type)) {
      this.cuts++;
      doubts.recursive.add(nameOf(type));
      return nullOf(type);
    }
    open.push(key);
    const levels = design.levelsOf(type);
    const collection = collectionOf(levels[0].type);
    for (const level of levels) doubts.check(level);
    const own = levels.flatMap((level, depth) => this.slotsOf(level, levels.slice(depth, -1)));
    const prefix = collection && !writesItself(collection) ? prefixOf(levels[0]) : '';
    const inherited = collection
      ? this.written(collection, items).map((one) => ({ ...one, name: prefix + one.name }))
      : [];
    open.pop();
    // A collection that serializes itself leaves out the fields of a class that derives from it.
    const slots = [...(collection && !prefix ? own.map((one) => ({ ...one, isSkipped: true })) : own), ...inherited];
    return this.instance(
      type,
      design.isValueType(type) ? 'struct' : 'class',
      slots,
      collection && { collection, items },
    );
  }

  /**
   * `bases` runs from the level itself down to the direct base of the object's class, so it is empty for that class.
   * A base's private field is written with the base's name in front. A protected or internal one is written under its
   * own name, and again with the name of each of `bases`.
   */
  private slotsOf({ type, members }: Level, bases: Level[]): Slot[] {
    return members.flatMap((member): Slot[] => {
      const { kind, access, fixedLength, context, attributes } = member;
      const isSkipped = attributeNamed(attributes, 'NonSerialized') !== undefined;
      const isDelegate = kind === 'event' || this.design.types.declarationOf(member.type)?.kind === 'delegate';
      if (isDelegate && !isSkipped) this.doubts.delegates.add(`${nameOf(type)}.${member.name}`);
      const value = isDelegate ? nullOf(member.type) : this.value(member.type, member);
      const name = fieldNameOf(member);
      const first = {
        ...slot(name, value, member.type, Number(this.constants.valueOf(fixedLength, context) ?? 1)),
        isSkipped,
        member,
      };
      if (access === 'private') return [{ ...first, name: (bases.length > 0 ? prefixOf(bases[0]) : '') + name }];
      const again = (access === 'public' ? [] : bases).map((base) => ({
        ...first,
        name: prefixOf(base) + name,
        value: repeated(value),
        isRepeat: true,
      }));
      return [first, ...again];
    });
  }
}

function prefixOf({ type }: Level): string {
  return `${type.base.replace(/^.*[.+]/, '')}+`;
}

/** The name that the compiler gives to the field that stores a member. */
function fieldNameOf({ kind, name }: Member): string {
  if (kind === 'captured') return `<${name}>P`;
  return kind === 'property' || kind === 'parameter' ? `<${name}>k__BackingField` : name;
}

/** A struct is written again, with references to what it holds. */
function repeated(sample: Sample): Sample {
  return sample.form === 'struct'
    ? { ...sample, slots: sample.slots.map((one) => ({ ...one, value: repeated(one.value), isRepeat: true })) }
    : sample;
}
