import { Constants } from '../../dotnet/csharp/constants';
import { type Context, contextIn, type Level, type SourceTypes } from '../../dotnet/csharp/source-types';
import {
  Attribute,
  attributeNamed,
  Expression,
  partsIn,
  type Position,
  positionText,
} from '../../dotnet/csharp/syntax';
import { collectionOf } from '../../dotnet/heap/grown-collections';
import { shortTypeName, type TypeName, typeNameText } from '../../dotnet/type-names';
import type { Caveat } from '../report';

export const nameOf = (type: TypeName): string => shortTypeName(typeNameText(type));

/** What the source leaves open about the types that a sample holds. */
export class SourceDoubts {
  /** The types without [Serializable], which BinaryFormatter would refuse. */
  readonly unmarked = new Set<string>();
  /** The types that hold themselves. */
  readonly recursive = new Set<string>();
  /** The abstract classes and interfaces, whose objects are left out of the figures. */
  readonly abstract = new Set<string>();
  /** The events and delegates that would be saved with their subscribers. */
  readonly delegates = new Set<string>();
  /** The messages on types that were not found and lines that were not understood, which make the figures too low. */
  readonly omissions = new Set<string>();
  private readonly messages = new Map<string, Caveat>();

  constructor(
    private readonly types: SourceTypes,
    private readonly constants: Constants,
  ) {}

  get isIncomplete(): boolean {
    return this.omissions.size > 0;
  }

  get caveats(): Caveat[] {
    return [...this.messages.values(), ...[...this.types.assumed].map(([type, message]) => ({ type, message }))];
  }

  note(type: TypeName, message: string): void {
    const name = typeNameText(type);
    this.messages.set(name + message, { type: name, message });
  }

  notFound(type: TypeName, consequence: string, at?: Position): void {
    const name = typeNameText(type);
    if (this.messages.has(name)) return;
    const message = `${this.types.notFound(type, at?.file ? at : undefined)} ${consequence}`;
    this.messages.set(name, { type: name, message });
    this.omissions.add(message);
  }

  check({ type, parts, members }: Level): void {
    if (parts.length === 0) {
      this.notFound(type, 'Its fields are not counted.');
      return;
    }
    if (!attributeNamed(this.types.attributesOf(type), 'Serializable')) this.unmarked.add(nameOf(type));
    for (const part of parts) this.checkNumbers(type, sizesIn(part.attributes), contextIn(part));
    for (const member of members) {
      const { name, attributes, fixedLength, context } = member;
      this.checkNumbers(type, [...sizesIn(attributes), ...(fixedLength ? [fixedLength] : [])], context);
      if (member.startsSized && (member.type.suffix || collectionOf(member.type)))
        this.note(
          type,
          `${positionText(member)} gives ${name} a size or items to start with. They are not counted: it has the assumed items.`,
        );
    }
    for (const { file, bases, brokenLines, skippedLines } of parts) {
      for (const line of brokenLines.slice(0, 1))
        this.noteOmission(type, `${positionText({ file, line })} is not valid C#, so members may be missing.`);
      for (const line of skippedLines.slice(0, 1))
        this.note(type, `${positionText({ file, line })} is left out by #if, since no symbol is defined.`);
      if (bases.some((base) => partsIn(base).at(-1)?.name === 'ISerializable'))
        this.note(type, 'It writes itself, so its fields only stand in for what is in the file.');
    }
  }

  private noteOmission(type: TypeName, message: string): void {
    this.note(type, message);
    this.omissions.add(message);
  }

  private checkNumbers(type: TypeName, numbers: Expression[], context: Context): void {
    if (numbers.every((number) => this.constants.valueOf(number, context) !== undefined)) return;
    this.noteOmission(
      type,
      `${positionText(context)} has a size or an offset that ByteLens cannot work out, so it is left out.`,
    );
  }
}

function sizesIn(attributes: Attribute[]): Expression[] {
  return attributes.flatMap(({ name, args }) =>
    args
      .filter((arg) =>
        name === 'StructLayout' ? /^(Pack|Size)$/.test(arg.name ?? '') : /^(FieldOffset|InlineArray)$/.test(name),
      )
      .map(({ value }) => value),
  );
}
