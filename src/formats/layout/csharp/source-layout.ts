import { Refusal } from '../../../bytes/errors';
import { count } from '../../../bytes/format';
import { distinctNames } from '../../../data/make';
import { Constants } from '../../../dotnet/csharp/constants';
import { type LayoutRequest, rootsIn } from '../../../dotnet/csharp/layout-request';
import { type Level, type Member, SourceTypes } from '../../../dotnet/csharp/source-types';
import { type Attribute, attributeNamed, type Position, positionText } from '../../../dotnet/csharp/syntax';
import { typeOf } from '../../../dotnet/heap/allocation';
import { collectionOf } from '../../../dotnet/heap/grown-collections';
import { isInteger, Primitive, PRIMITIVE_WIDTHS, primitiveNamed } from '../../../dotnet/primitives';
import {
  dataType,
  elementOf,
  NULLABLE,
  rankOf,
  simpleTypeName,
  typeKey,
  type TypeName,
  typeNameText,
} from '../../../dotnet/type-names';
import type { Layout, Length, ListPart, Member as LayoutMember, ObjectPart, Part } from '../layout';
import {
  conditionIn,
  LAYOUT_ATTRIBUTES,
  LayoutFault,
  mayBeMeant,
  numberPart,
  type Rules,
  rulesOf,
  type Style,
  styleWith,
  textPart,
} from './layout-rules';

/** A proposed layout starts with this, and counts as a guess for as long as it does. */
export const GUESS_MARK = '// A guess';
const MAX_TYPES = 5000;
const MAX_NESTING = 200;
const PAIR = 'System.Collections.Generic.KeyValuePair`2';
/** These types have fields, but BinaryWriter has no method that writes them. */
const UNWRITABLE = /^System\.(Object|U?IntPtr|DateTimeOffset|Version|Text\.StringBuilder|Collections\.\w+)$/;
/** Attributes that are not reported as ignored. */
const HARMLESS = /^(Serializable|NonSerialized|Flags)$/;

/** C# types as a layout. What cannot be read becomes a fault in its place, so that all before it is still shown. */
export class SourceLayout implements Layout {
  readonly root: Part;
  readonly where: string;
  readonly doubts: string[];
  readonly ignored: string[] = [];
  readonly isGuess: boolean;
  readonly types: SourceTypes;
  /** For estimating the heap: the C# type of each part, and the parts that are `fixed` buffers. */
  readonly typeOfPart = new Map<Part, TypeName>();
  readonly fixedBuffers = new Set<Part>();
  private readonly constants: Constants;
  private readonly objects = new Map<string, ObjectPart>();
  /** The objects whose members are being added, the root first. */
  private readonly unfinished: Part[] = [];
  private readonly notes = new Set<string>();

  constructor({ sources, root }: LayoutRequest) {
    const [source] = sources;
    this.isGuess = source.firstLine.startsWith(GUESS_MARK);
    this.types = new SourceTypes(sources, true);
    this.constants = new Constants(this.types);
    const [first] = rootsIn(source);
    const type = root ? this.types.resolveNamed(root, { file: source.file }) : first && typeOf(first.fullName);
    const declaration = type && this.types.declarationOf(type);
    this.where = declaration?.file ? positionText(declaration) : source.file;
    for (const { file, brokenLines } of sources)
      for (const line of brokenLines.slice(0, 1))
        this.notes.add(`${positionText({ file, line })} is not valid C#, so types may be missing.`);
    this.root = this.partOrFault(() => {
      if (!type) throw new LayoutFault('It declares no class, struct or record to start from.');
      return this.partFor(type, { isBigEndian: false, encoding: 'utf8' }, {});
    });
    this.doubts = [...this.notes, ...this.types.assumed.values()];
  }

  private partOrFault(make: () => Part): Part {
    try {
      return make();
    } catch (error) {
      if (!(error instanceof LayoutFault)) throw error;
      return faultPart(error.message);
    }
  }

  private partFor(type: TypeName, style: Style, rules: Rules, at?: Position): Part {
    const part = this.buildPart(type, style, rules, at);
    this.typeOfPart.set(part, type);
    return part;
  }

  private buildPart(type: TypeName, style: Style, rules: Rules, at?: Position): Part {
    const { types } = this;
    const shown = dataType(typeNameText(type));
    const declaration = types.declarationOf(type);
    if (rankOf(type) > 1)
      throw new LayoutFault(`${shown.simpleName} has no one way to be written. Use an array of arrays.`);
    if (type.suffix) return this.listOf(type, [elementOf(type)], style, rules, at);
    if (!declaration) throw new LayoutFault(types.notFound(type, at));
    if (type.base === NULLABLE)
      return {
        kind: 'optional',
        type: shown,
        width: 0,
        minWidth: 1,
        isChecked: true,
        value: this.partFor(type.args[0], style, rules, at),
      };
    if (type.base === 'System.String') return textPart(style, rules.isSevenBit ? {} : rules);
    if (UNWRITABLE.test(type.base))
      throw new LayoutFault(
        `BinaryWriter has no way to write ${shown.simpleName}. Declare the values that were written for it.`,
      );
    const levels = declaration.kind === 'enum' ? [] : types.levelsOf(type);
    const collection = collectionOf(levels[0]?.type ?? type);
    if (collection && levels.every(({ members }) => members.length === 0))
      return this.listOf(type, collection.type.args, style, rules, at);
    if (rules.length)
      throw new LayoutFault(
        `${shown.simpleName} has no count or length, so the attribute that gives one does not fit.`,
      );
    const primitive = primitiveNamed(
      declaration.kind === 'enum' ? (types.baseOf(type)?.base ?? 'System.Int32') : type.base,
    );
    if (rules.isSevenBit && !(isInteger(primitive) && PRIMITIVE_WIDTHS[primitive] >= 4))
      throw new LayoutFault('[SevenBit] fits an int, a long, and the count of a list.');
    if (declaration.kind === 'enum') {
      const isFlags = attributeNamed(declaration.attributes, 'Flags') !== undefined;
      return {
        ...numberPart(primitive, style, rules.isSevenBit),
        type: shown,
        enumeration: { names: this.constants.namesIn(declaration), isFlags },
      };
    }
    if (type.base === 'System.Half') return { ...numberPart(Primitive.UInt16, style), type: shown, isHalf: true };
    if (primitive || type.base === 'System.Guid') return numberPart(primitive || 'Guid', style, rules.isSevenBit);
    if (declaration.kind !== 'class' && declaration.kind !== 'struct')
      throw new LayoutFault(
        `${shown.simpleName} is ${declaration.kind === 'interface' ? 'an interface' : 'a delegate'}, so it has no fields to read.`,
      );
    return this.objectOf(type, levels, style);
  }

  private listOf(type: TypeName, contents: TypeName[], style: Style, rules: Rules, at?: Position): Part {
    const length: Length = rules.length ?? { by: 'prefix', part: numberPart(Primitive.Int32, style, rules.isSevenBit) };
    if (length.by === 'zero') throw new LayoutFault('[ZeroTerminated] fits only a string.');
    const parts = contents.map((content) => this.partFor(content, style, {}, at));
    const item = parts.length === 1 ? parts[0] : this.pairOf(contents, parts);
    const items = length.by === 'number' ? length.count : 0;
    let shows: ListPart['shows'] = 'list';
    if (parts.length > 1) shows = 'map';
    else if (type.suffix !== '' && contents[0].base === 'System.Byte' && !contents[0].suffix) shows = 'bytes';
    return {
      kind: 'list',
      type: dataType(typeNameText(type)),
      width: items * item.width,
      minWidth: length.by === 'prefix' ? length.part.minWidth : items * item.minWidth,
      isChecked: item.isChecked,
      length,
      item,
      shows,
    };
  }

  private pairOf(contents: TypeName[], parts: Part[]): Part {
    const pair = emptyObject(typeOf(PAIR, ...contents));
    parts.forEach((part, i) => addMember(pair, { name: i === 0 ? 'Key' : 'Value', part, where: '' }));
    return measured(pair);
  }

  private objectOf(type: TypeName, levels: Level[], outer: Style): ObjectPart {
    const key = JSON.stringify([typeKey(type), outer]);
    const known = this.objects.get(key);
    if (known) return known;
    if (this.objects.size === MAX_TYPES) throw new Refusal(`The layout has more than ${count(MAX_TYPES)} types.`);
    if (this.unfinished.length === MAX_NESTING)
      throw new LayoutFault(`Types are nested more than ${MAX_NESTING} deep.`);
    const styles: Style[] = [];
    for (const level of levels) styles.push(styleWith(styles.at(-1) ?? outer, this.types.attributesOf(level.type)));
    const object = emptyObject(type);
    this.objects.set(key, object);
    this.unfinished.push(object);
    levels.forEach((level, i) => this.addLevel(object, level, styles[i]));
    this.unfinished.pop();
    return measured(object);
  }

  private addLevel(object: ObjectPart, { type, parts, members }: Level, style: Style): void {
    const addFault = (message: string, at: Position | string): void => {
      const where = typeof at === 'string' ? at : positionText(at);
      addMember(object, { name: '', where, part: faultPart(message) });
    };
    if (parts.length === 0) addFault(this.types.notFound(type), '');
    else if (collectionOf(type))
      addFault(
        `${simpleTypeName(typeNameText(type))} has no one way to be written beside other members. Make it a member.`,
        '',
      );
    for (const part of parts) {
      const { file, brokenLines, skippedLines, attributes } = part;
      const firstBrokenLine = brokenLines.reduce((min, line) => Math.min(min, line), Infinity);
      this.noteIgnored(attributes, part);
      for (const line of skippedLines.slice(0, 1))
        this.notes.add(`${positionText({ file, line })} is left out by #if, since no symbol is defined.`);
      for (const member of members)
        if (member.context.declaration === part && member.line < firstBrokenLine && isRead(member))
          addMember(object, this.memberOf(object, member, style));
      if (firstBrokenLine < Infinity) addFault('This line is not valid C#.', { file, line: firstBrokenLine });
    }
  }

  private memberOf(parent: ObjectPart, member: Member, outer: Style): LayoutMember {
    const { name, attributes, context, fixedLength } = member;
    const [root] = this.unfinished;
    const around = {
      types: this.types,
      constants: this.constants,
      context,
      parent,
      root: root.kind === 'object' ? root : undefined,
      isUnfinished: (part: Part) => this.unfinished.includes(part),
    };
    const where = member.file && positionText(member);
    const links: Pick<LayoutMember, 'condition' | 'count'> = {};
    this.noteIgnored(attributes, member);
    const part = this.partOrFault(() => {
      const condition = attributeNamed(attributes, 'If');
      const style = styleWith(outer, attributes);
      if (condition) links.condition = conditionIn(condition, around);
      if (fixedLength && this.constants.valueOf(fixedLength, context) === undefined)
        throw new LayoutFault('The length of this fixed buffer cannot be worked out. Give it as a number.');
      const { count: reference, ...rules } = rulesOf(
        fixedLength ? [{ name: 'Count', args: [{ value: fixedLength }] }] : attributes,
        style,
        around,
      );
      links.count = reference;
      return this.partFor(fixedLength ? { ...member.type, suffix: '[]' } : member.type, style, rules, member);
    });
    if (fixedLength) this.fixedBuffers.add(part);
    return { name, part, where, condition: links.condition, count: links.count };
  }

  private noteIgnored(attributes: readonly Attribute[], at: Position): void {
    for (const { name } of attributes) {
      if (LAYOUT_ATTRIBUTES.includes(name) || HARMLESS.test(name) || this.ignored.includes(name)) continue;
      this.ignored.push(name);
      if (mayBeMeant(name))
        this.notes.add(
          `${positionText(at)} has [${name}], which is ignored. A layout knows ${LAYOUT_ATTRIBUTES.join(', ')}.`,
        );
    }
  }
}

function isRead({ kind, attributes }: Member): boolean {
  return kind !== 'event' && kind !== 'captured' && !attributeNamed(attributes, 'NonSerialized');
}

function faultPart(message: string): Part {
  return { kind: 'fault', type: dataType(''), width: 0, minWidth: 0, isChecked: true, message };
}

/** Its width counts as varying until `measured` sets it, which is right for a type that holds itself. */
function emptyObject(type: TypeName): ObjectPart {
  return {
    kind: 'object',
    type: dataType(typeNameText(type)),
    width: 0,
    minWidth: 0,
    isChecked: true,
    members: [],
    names: [],
  };
}

function addMember(object: ObjectPart, member: LayoutMember): void {
  object.members.push(member);
  object.names.push(member.name);
}

function measured(object: ObjectPart): ObjectPart {
  const { members } = object;
  const minWidth = members.reduce((sum, { part, condition }) => sum + (condition ? 0 : part.minWidth), 0);
  const isFixed = members.every(({ part, condition }) => part.width > 0 && !condition);
  const isChecked = members.some(({ part }) => part.isChecked);
  return Object.assign(object, {
    minWidth,
    width: isFixed ? minWidth : 0,
    isChecked,
    names: distinctNames(object.names.map((name) => name || '?')),
  });
}
