import { type Allocate, type Allocation, STRING, typeOf } from '../../../dotnet/heap/allocation';
import { utf16Length } from '../../../dotnet/heap/heap-model';
import type { Runtime } from '../../../dotnet/heap/runtimes';
import { parseTypeName, type TypeName } from '../../../dotnet/type-names';
import type { ObjectGraph } from '../data/graph';
import { perShape, type Shape } from '../records/shapes';
import { loaderOf } from './loaders';

/** What loading each record puts on the heap. */
export class Loading {
  readonly loaderOf = perShape((shape) => loaderOf(this.graph, shape));
  readonly objectOf = perShape((shape): Allocation => ({ kind: 'object', shape, row: shape.name }));
  /** A vector is an array of one dimension that counts from 0. Any other array also stores its bounds. */
  readonly vectorOf = perShape((shape) => this.arrayOf(shape, 0));
  private readonly boundedOf = perShape((shape) => this.arrayOf(shape, shape.rank));
  private readonly rebuildOf = perShape((shape) =>
    this.loaderOf(shape)?.rebuilds?.({
      graph: this.graph,
      runtime: this.runtime,
      row: shape.name,
      args: typeArgumentsOf(this.graph, shape),
      named: (base, ...args) => ({ kind: 'named', type: typeOf(base, ...args), row: shape.name }),
      array: (element) => ({ kind: 'array', element, row: shape.name }),
    }),
  );

  constructor(
    private readonly graph: ObjectGraph,
    readonly runtime: Runtime,
  ) {}

  /** The record as an object of its own, without the boxes in it. */
  itself(record: number, allocate: Allocate): void {
    const { index } = this.graph;
    const shape = index.shape(record);
    if (shape.kind === 'string') allocate(STRING, utf16Length(index.bytes, index.text(record)));
    else if (shape.kind === 'array')
      allocate(index.dimensions(record) ? this.boundedOf(shape) : this.vectorOf(shape), index.elementCount(record));
    else if (shape.kind === 'class' && !this.loaderOf(shape)?.vanishes) allocate(this.objectOf(shape));
  }

  /** What a class that writes itself makes again, such as a dictionary's buckets. */
  rebuilt(record: number, allocate: Allocate): void {
    this.rebuildOf(this.graph.index.shape(record))?.(record, allocate);
  }

  private arrayOf(shape: Shape, boundedRank: number): Allocation {
    return { kind: 'array', element: parseTypeName(shape.element.typeName), boundedRank, row: shape.name };
  }
}

/** The type arguments of a class, or of the collection that it derives from. */
export function typeArgumentsOf(graph: ObjectGraph, shape: Shape): TypeName[] {
  const collection = graph.collectionShape(shape);
  if (!collection || collection.base === shape.type.base || collection.items < 0) return shape.type.args;
  // In a subclass, only the type of the backing array shows the base class's arguments.
  const element = { ...parseTypeName(shape.members[collection.items].typeName), suffix: '' };
  return collection.spec.pairs ? element.args : [element];
}
