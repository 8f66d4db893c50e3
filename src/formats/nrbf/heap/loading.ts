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

/** A subclass has its base's arguments only in the type of the array. */
export function typeArgumentsOf(graph: ObjectGraph, shape: Shape): TypeName[] {
  const collection = graph.collectionShape(shape);
  const array = collection && collection.base !== shape.type.base ? shape.members[collection.items] : undefined;
  const element = array && { ...parseTypeName(array.typeName), suffix: '' };
  return !element ? shape.type.args : collection?.spec.pairs ? element.args : [element];
}
