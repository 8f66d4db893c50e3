import { INT_TYPE, OBJECT_TYPE } from '../heap/allocation';
import { measuredClass } from '../heap/measured';
import type { Runtime } from '../heap/runtimes';
import {
  type ClassFields,
  type Field,
  REFERENCE,
  sized,
  type Storage,
  type StructStorage,
  TypeStorage,
} from '../heap/storage';
import type { TypeName } from '../type-names';
import { Constants } from './constants';
import type { Design } from './design';
import { type Context, contextIn, type Member } from './source-types';
import { type Attribute, attributeNamed } from './syntax';

/** What each field holds, as the source declares it. */
export class SourceStorage extends TypeStorage {
  private readonly constants: Constants;

  constructor(
    private readonly design: Design,
    private readonly runtime: Runtime,
  ) {
    super();
    this.constants = new Constants(design.types);
  }

  override classOf(type: TypeName): ClassFields | Storage {
    const { design } = this;
    if (measuredClass(type.base) || !design.types.declarationOf(type)) return super.classOf(type);
    const levels = design.levelsOf(type);
    const hasMeasuredBase = measuredClass(levels[0].type.base) !== undefined && levels.length > 1;
    const kind = this.layoutKindOf(type);
    const asStruct =
      levels.length === 1 && (kind === 'Explicit' || kind === 'Sequential') ? this.structOf(type) : undefined;
    if (asStruct && (kind === 'Explicit' || !holdsReferences(asStruct))) return asStruct;
    return {
      base: hasMeasuredBase ? levels[0].type : OBJECT_TYPE,
      levels: levels.slice(hasMeasuredBase ? 1 : 0).map(({ members }) => members.map((member) => this.fieldOf(member))),
    };
  }

  protected ofOwnType(type: TypeName): Storage {
    const { types } = this.design;
    if (/^System\.U?IntPtr$/.test(type.base)) return sized(this.runtime.pointer);
    if (types.declarationOf(type)?.kind === 'enum') return this.ofType(types.baseOf(type) ?? INT_TYPE);
    return this.design.isValueType(type) ? this.structOf(type) : REFERENCE;
  }

  /** In a layout, `string?` is a Nullable too. */
  protected override nullableOf(value: TypeName): Storage {
    return this.ofType(value) === REFERENCE ? REFERENCE : super.nullableOf(value);
  }

  private structOf(type: TypeName): StructStorage {
    const [{ parts, members }] = this.design.levelsOf(type);
    const attributes = this.design.types.attributesOf(type);
    const number = (attribute: string, name?: string): number | undefined =>
      this.numberIn(attributes, contextIn(parts[0]), attribute, name) || undefined;
    return {
      kind: 'struct',
      fields: members.map((member) => this.fieldOf(member)),
      auto: this.layoutKindOf(type) === 'Auto' || (type.base.startsWith('System.ValueTuple`') && type.args.length > 1),
      pack: number('StructLayout', 'Pack'),
      size: number('StructLayout', 'Size'),
      repeat: number('InlineArray'),
    };
  }

  private fieldOf({ name, type, attributes, context, fixedLength }: Member): Field {
    const field = { name, storage: this.ofType(type) };
    const repeat = Number(this.constants.valueOf(fixedLength, context) ?? 1);
    const storage: Storage = fixedLength ? { kind: 'struct', fields: [field], auto: false, repeat } : field.storage;
    return { name, storage, offset: this.numberIn(attributes, context, 'FieldOffset') };
  }

  private layoutKindOf(type: TypeName): string | undefined {
    const kind = attributeNamed(this.design.types.attributesOf(type), 'StructLayout')?.args[0]?.value;
    return kind?.kind === 'name' ? kind.parts.at(-1) : undefined;
  }

  private numberIn(
    attributes: Attribute[],
    context: Context,
    attribute: string,
    argument?: string,
  ): number | undefined {
    const given = attributeNamed(attributes, attribute)?.args.find(
      ({ name }) => argument === undefined || name === argument,
    );
    const value = this.constants.valueOf(given?.value, context);
    return value === undefined || value < 0n ? undefined : Number(value);
  }
}

function holdsReferences(storage: Storage): boolean {
  return (
    storage.kind === 'reference' ||
    (storage.kind === 'struct' && storage.fields.some((field) => holdsReferences(field.storage)))
  );
}
