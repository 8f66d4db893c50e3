import { isPause, progress, type Task } from '../../../bytes/task';
import { BIG_INTEGER } from '../../../dotnet/primitives';
import type { ObjectGraph } from '../data/graph';
import { heldRecord } from '../data/held';
import type { StoredValues } from '../data/stored-values';
import { perShape, type Shape } from '../records/shapes';
import { isKnownScalar } from './known-scalars';
import { isNamedAsCollection, readableTypeOf } from './known-types';

/** Reading one small collection takes about as long as parsing this many bytes of a table's XML. */
const OBJECT_COST = 64;

/** Which objects of a class have to be read in order to find all that is wrong with them. */
function objectsToCheck(graph: ObjectGraph, shape: Shape): 'none' | 'first' | 'each' {
  if (shape.kind !== 'class') return 'none';
  // Whether a scalar such as a Guid can be read depends only on its class's members. A BigInteger also has an array.
  if (isKnownScalar(shape)) return shape.type.base === BIG_INTEGER ? 'each' : 'first';
  return isNamedAsCollection(shape) || graph.collectionShape(shape) || readableTypeOf(graph, shape) ? 'each' : 'none';
}

/**
 * Reads each object of a known type once, so that what is wrong with it is reported before anyone asks for it. Gives
 * whether it got through all of them within `maxWork`, which counts in bytes of XML.
 */
export function* checkKnownTypes(levels: readonly StoredValues[], maxWork: number): Task<boolean> {
  let workLeft = maxWork;
  let isWhole = true;
  for (const values of levels) {
    const { graph, firstId } = values;
    const { index } = graph;
    const checkOf = perShape((shape) => objectsToCheck(graph, shape));
    if (index.shapes.all.every((shape) => checkOf(shape) === 'none')) continue;
    const xmlSlot = perShape(({ members }) => members.findIndex(({ name }) => name === 'XmlDiffGram'));
    // Each node of an F# list is a list too, and was read with the first.
    const isBacking = new Uint8Array(index.count);
    for (let record = 0; record < index.count; record++) {
      if (isPause(record)) yield progress('Checking known types', record, index.count);
      const shape = index.shape(record);
      const check = checkOf(shape);
      if (check === 'none' || isBacking[record] || (check === 'first' && record !== shape.firstRecord)) continue;
      if (workLeft <= 0) return false;
      const xml = xmlSlot(shape) < 0 ? undefined : graph.member(record, xmlSlot(shape));
      const xmlBytes = xml?.kind === 'record' ? index.length(xml.record) : 0;
      if (xmlBytes > workLeft) {
        isWhole = false;
        continue;
      }
      const { backingIds = [] } = values.of(heldRecord(index, record));
      for (const id of backingIds) isBacking[id - firstId] = 1;
      workLeft -= xmlBytes + OBJECT_COST * Math.max(1, backingIds.length);
    }
  }
  return isWhole;
}
