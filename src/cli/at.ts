import { hex, plural, rangeText } from '../bytes/format';
import type { BinaryDocument } from '../document/document';
import { valueJson } from './dump';
import { type CommonOptions, withFile } from './input';
import { run, styled, writeLine, writeTable } from './terminal';

export function at(path: string, offset: number, options: CommonOptions & { layer?: number }): void {
  withFile(path, options.decodeAs, (file) => writeAt(file, options.layer ?? 0, offset, options.json));
}

function writeAt(file: BinaryDocument, layer: number, offset: number, json?: boolean): void {
  const { layers, innermost } = file.content;
  if (layer > innermost) throw new Error(`There is no layer ${layer}: the innermost is ${innermost}.`);
  const tooltip = file.byteTooltip(layer, offset);
  if (!tooltip)
    throw new Error(
      `Offset ${hex(offset)} (${offset}) is past the end: there are ${plural(layers[layer].bytes.length, 'byte')}.`,
    );
  if (json) {
    const nodes = file.nodesAt(layer, offset);
    const node = nodes[nodes.length - 1];
    const path = JSON.stringify(nodes.map(({ name }) => name));
    writeLine(
      `{"offset":${node.offset},"length":${node.length},"name":${JSON.stringify(node.name)}${valueJson(node)},"path":${path}}`,
    );
    return;
  }
  const dataPath = run(file.dataPathOf({ layer, offset }));
  const recordPath = tooltip.path.join(' › ');
  writeLine(styled(dataPath ?? recordPath, 'bold'));
  const rows: [string, string | undefined][] = [
    ['Record', dataPath && recordPath],
    ['Value', tooltip.value],
    ['Type', tooltip.fullType ?? tooltip.type],
    ['Range', rangeText(tooltip)],
    ['Meaning', tooltip.meaning],
    ['Working', tooltip.working],
    ['Heap', tooltip.heap],
    ...(tooltip.bits ?? []).map((field): [string, string] => [
      `${field.marked ? '*' : ' '} ${field.name}`,
      `${field.digits} ${field.meaning ?? ''}`,
    ]),
    ...(tooltip.readings ?? []),
  ];
  writeTable(rows.flatMap(([label, value]) => (value ? [[label, value]] : [])));
}
