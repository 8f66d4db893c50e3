import type { Value } from '../../../data/value';
import { collectionOf } from '../../../dotnet/heap/grown-collections';
import { isInteger, primitiveNamed } from '../../../dotnet/primitives';
import { elementOf, NULLABLE, parseTypeName, simpleTypeName, typeKey, type TypeName } from '../../../dotnet/type-names';
import { isEnum, type Shape } from '../records/shapes';
import type { ClassNames, Named } from './class-names';
import type { Hierarchy, Union } from './hierarchy';
import type { Place, SeenClass } from './survey';

/** System.Text.Json loads anything into it, as a JsonElement. */
const ANYTHING = 'object';
/** Besides primitives, the types that are one string in JSON and that System.Text.Json parses. */
const PARSED_FROM_TEXT = /^System\.(Guid|Version|DateTimeOffset)$/;

interface CSharpType {
  text: string;
  isValueType?: boolean;
}

/** Chooses the C# type that loads all that a place holds. */
export class PropertyTypes {
  readonly named = new Map<SeenClass | Union, Named>();
  readonly enums = new Map<string, Named & { underlying: string }>();
  needsEntries = false;
  private readonly byKey = new Map<string, SeenClass>();

  constructor(
    classes: SeenClass[],
    private readonly hierarchy: Hierarchy,
    private readonly names: ClassNames,
    private readonly shapes: ReadonlyMap<string, Shape>,
  ) {
    for (const seen of classes) {
      this.named.set(seen, seen.name ? names.of(seen.name) : names.invented(seen.hint));
      this.byKey.set(typeKey(parseTypeName(seen.name)), seen);
    }
    for (const union of hierarchy.unions)
      this.named.set(
        union,
        union.declared && !this.byKey.has(union.declared)
          ? names.of(union.declared.replace(/\[.*/, ''))
          : names.invented(`I${union.hint}`),
      );
  }

  /** The type as it is written in `namespace`. `declared` decides for a place that never holds a value. */
  of(place: Place, namespace: string, declared?: TypeName): string {
    const { text, isValueType } = this.ignoringNulls(place, namespace, declared);
    return isValueType && place.hasNulls ? `${text}?` : text;
  }

  reference({ namespace, name }: Named, from: string): string {
    return namespace === from ? name : `global::${namespace && `${namespace}.`}${name}`;
  }

  private ignoringNulls(place: Place, namespace: string, declared?: TypeName): CSharpType {
    const { leaves, classes, items, keys, values } = place;
    const kinds = [leaves.size, classes.size, items, keys].filter(Boolean).length;
    if (place.isIrregular || kinds > 1) return { text: ANYTHING };
    const container = parseTypeName(place.containerType ?? '');
    const contents = container.suffix ? [elementOf(container)] : container.args;
    if (items) return { text: `List<${this.of(items, namespace, contents.length === 1 ? contents[0] : undefined)}>` };
    if (keys && values)
      return {
        text: this.ofMap(place, this.of(keys, namespace, contents[0]), this.of(values, namespace, contents[1])),
      };
    if (classes.size > 0) return this.ofClass(this.hierarchy.typeOf.get(place), namespace);
    const [first, ...others] = [...leaves.values()].map((leaf) => this.ofLeaf(leaf, namespace));
    if (first) return others.every(({ text }) => text === first.text) ? first : { text: ANYTHING };
    return declared ? this.ofDeclared(declared, namespace) : { text: ANYTHING };
  }

  private ofClass(type: SeenClass | Union | undefined, namespace: string): CSharpType {
    const named = type && this.named.get(type);
    return { text: named ? this.reference(named, namespace) : ANYTHING };
  }

  private ofMap({ hasNamedEntries, hasListedEntries }: Place, key: string, value: string): string {
    if (hasNamedEntries && hasListedEntries) return ANYTHING;
    if (hasNamedEntries) return `Dictionary<${key === ANYTHING || key.includes('<') ? 'string' : key}, ${value}>`;
    this.needsEntries = true;
    return `List<Entry<${key}, ${value}>>`;
  }

  private ofLeaf(leaf: Value, namespace: string): CSharpType {
    if (leaf.kind !== 'scalar') return { text: leaf.kind === 'bytes' ? 'byte[]' : 'string' };
    const { form, type } = leaf;
    if (form === 'word' && !PARSED_FROM_TEXT.test(type.name)) return { text: 'string' };
    if (primitiveNamed(type.name) || PARSED_FROM_TEXT.test(type.name))
      return this.ofDeclared(parseTypeName(type.name), namespace);
    return form === 'integer' ? this.ofEnum(type.name, namespace) : { text: ANYTHING };
  }

  private ofEnum(name: string, namespace: string): CSharpType {
    let known = this.enums.get(name);
    if (!known) {
      const [value] = this.shapes.get(name)?.members ?? [];
      const underlying = value && isInteger(value.primitive) ? simpleTypeName(value.typeName) : 'long';
      known = { ...this.names.of(name), underlying };
      this.enums.set(name, known);
    }
    return { text: this.reference(known, namespace), isValueType: true };
  }

  private ofDeclared(type: TypeName, namespace: string): CSharpType {
    const { base, args, suffix } = type;
    const inner = (content: TypeName): string => {
      const { text, isValueType } = this.ofDeclared(content, namespace);
      return isValueType && content.base === NULLABLE ? `${text}?` : text;
    };
    if (suffix) return { text: typeKey(type) === 'System.Byte[]' ? 'byte[]' : `List<${inner(elementOf(type))}>` };
    if (base === NULLABLE && args.length === 1) return this.ofDeclared(args[0], namespace);
    if (base === 'System.String') return { text: 'string' };
    if (primitiveNamed(base) || PARSED_FROM_TEXT.test(base))
      return { text: simpleTypeName(base), isValueType: base !== 'System.Version' };
    if (args.length === 1 && collectionOf(type)?.contents.length === 1 && /`1$/.test(base))
      return { text: `List<${inner(args[0])}>` };
    const shape = this.shapes.get(base);
    return shape && isEnum(shape)
      ? this.ofEnum(base, namespace)
      : this.ofClass(this.byKey.get(typeKey(type)), namespace);
  }
}
