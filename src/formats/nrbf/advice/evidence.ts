import { shorten } from '../../../bytes/format';
import { propertyName } from '../../../dotnet/type-names';
import type { Advice } from '../../../size/report';
import type { ObjectGraph } from '../data/graph';
import { splitMember } from '../data/twins';
import type { RecordIndex } from '../records/record-index';
import type { Shape } from '../records/shapes';
import type { Census } from '../size/census';
import type { CollectionSurvey } from '../size/collection-survey';
import type { HeapTotals } from '../size/heap-totals';
import type { Retention } from '../size/retention';

/** All that has been measured about a file, for advice to draw on. */
export interface Evidence {
  graph: ObjectGraph;
  index: RecordIndex;
  census: Census;
  survey: CollectionSurvey;
  retention: Retention;
  heap: HeapTotals;
}

export type Adviser = (evidence: Evidence) => Advice[];

/** The bytes saved in the file: what the changed records take now, less what they would. */
export function saved({ before, after }: { before: number; after: number }): number {
  return Math.round(before - after);
}

/** A name from the file, as it can stand in a line of C#. */
export function identifier(name: string): string {
  return shorten(name.replace(/[^\p{L}\p{N}_<>.,?[\] ]/gu, '_'), 80);
}

export function fieldName(shape: Shape, slot: number): string {
  return identifier(splitMember(propertyName(shape.members[slot].name)).field);
}

/** A type's name as in its declaration: without the classes around it, or its type arguments. */
export function declaredName(typeName: string): string {
  return identifier(typeName.replace(/^.*[.+]|`\d+$/g, '')) + (/`\d+$/.test(typeName) ? '<…>' : '');
}

/** The class that declares a member. */
export function declarerOf(shape: Shape, slot: number): string {
  return declaredName(splitMember(shape.members[slot].name).base ?? shape.type.base);
}

/** What the user's code would call a record: the last member on the way to it, with the indices after that. */
export function variableFor({ retention }: Evidence, record: number): string {
  const [last = ''] = /[^.]*$/.exec(retention.path(record).replace(/\[[^\]]*\]/g, '[i]')) ?? [];
  return identifier(last.replace(/^.*\+/, '').replace(/^(root|Stream \d+)?(?=\[|$)/, 'data'));
}
