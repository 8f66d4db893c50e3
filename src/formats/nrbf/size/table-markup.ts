import { isPause, progress, type Task } from '../../../bytes/task';
import type { ObjectGraph } from '../data/graph';
import { Members } from '../data/members';
import { perShape } from '../records/shapes';
import { xmlTables } from '../tables/xml-tables';
import type { Census } from './census';

/** A DataTable's XML is two strings, but only the text of its cells is data. Gives the bytes of the rest. */
export function* tableMarkupBytes(graph: ObjectGraph, census: Census): Task<number> {
  let markup = 0;
  const counted = new Set<number>();
  const isXml = perShape(({ members }) => members.some(({ name }) => name === 'XmlDiffGram'));
  for (let i = 0; i < census.rebuilt.length; i++) {
    const record = census.rebuilt.get(i);
    if (!isXml(graph.index.shape(record))) continue;
    const members = new Members(graph, record);
    const schema = members.storedText('XmlSchema');
    const rows = members.storedText('XmlDiffGram');
    const { tables } = xmlTables(members);
    if (!tables || !schema || !rows) continue;
    // A string that is shared is stored once, and so counts once.
    if (counted.has(schema.offset) || counted.has(rows.offset) || schema.offset === rows.offset) continue;
    counted.add(schema.offset).add(rows.offset);
    let cellBytes = 0;
    for (const table of tables) {
      for (let row = 0; row < table.count; row++) {
        const cellAt = table.cellsOf(row, 0);
        for (let column = 0; column < table.columns.length; column++) cellBytes += cellAt(column).length;
        if (isPause(row)) yield progress('Reading a table', row, table.count);
      }
    }
    markup += schema.length + Math.max(0, rows.length - cellBytes);
  }
  return markup;
}
