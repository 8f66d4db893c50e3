import type { Problems } from '../../../decode/problems';
import { wholeTypeName } from '../../../dotnet/type-names';
import type { DeclaredType } from './records';

/** The assemblies that the current stream has named so far. */
export class Libraries {
  private readonly names = new Map<number, string>();

  constructor(private readonly problems: Problems) {}

  clear(): void {
    this.names.clear();
  }

  add(id: number, name: string): void {
    this.names.set(id, name);
  }

  /** Empty for the system library, which has no id, and for an id that no record has defined. */
  nameOf(id: number | undefined, offset: number): string {
    const name = id === undefined ? '' : this.names.get(id);
    if (name === undefined)
      this.problems.warn(offset, `No library with id ${id} comes before this record, which names it.`);
    return name ?? '';
  }

  /** Checks the library of a member's or an element's type, and completes the type's name from it. */
  complete(declared: DeclaredType, offset: number): void {
    if (declared.libraryId !== undefined)
      declared.typeName = wholeTypeName(declared.typeName, this.nameOf(declared.libraryId, offset));
  }
}
