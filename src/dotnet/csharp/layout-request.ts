import type { SourceFile, TypeSyntax } from './syntax';

/** What a layout is made from. It can pass between threads. */
export interface LayoutRequest {
  /** The first holds the root. */
  sources: SourceFile[];
  /** Absent for the first class, struct or record. */
  root?: TypeSyntax;
}

/** The types that a file can be read as. The first is the default. */
export function rootsIn({ types }: SourceFile): SourceFile['types'] {
  const isAttribute = ({ name, bases }: SourceFile['types'][number]): boolean =>
    name.endsWith('Attribute') && bases.length > 0;
  return types.filter(
    (type) =>
      (type.kind === 'class' || type.kind === 'struct') &&
      type.parameters.length === 0 &&
      !type.modifiers.includes('static') &&
      !isAttribute(type),
  );
}

/** For a file in which no rows were found. */
export const STARTING_LAYOUT = `using System;
using System.Collections.Generic;

// Members are read in order, as BinaryReader reads them. The file is shown afresh as you type.
// A list has an int count in front, unless it has [Count(4)], [Count(nameof(Earlier))] or [ToEnd].
public class Data
{
    public int First;
}
`;
