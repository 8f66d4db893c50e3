import assert from 'node:assert/strict';
import { Refusal } from '../../src/bytes/errors';
import { endOf } from '../../src/bytes/span';
import { finish } from '../../src/bytes/task';
import { writeJson } from '../../src/data/json';
import { PathError } from '../../src/data/path';
import { tablesNear } from '../../src/data/table/candidates';
import { FilterError } from '../../src/data/table/filter-syntax';
import { type Node, type Role, shownValue } from '../../src/decode/node';
import { walk } from '../../src/decode/walk';
import type { Content } from '../../src/document/content';
import type { BinaryDocument } from '../../src/document/document';
import type { OpenData } from '../../src/document/open-data';
import { noBytes, type Tile } from '../../src/size/report';
import { asText, exported, gathered, hits, plain, sizeOf } from './files';

const isLongArray = (node: Node) => node.packed === true && node.length > 64;

/** Children cover their parents exactly, the leaves cover each layer, and `at` finds the same leaves. */
export function assertTiles(file: BinaryDocument): void {
  file.content.layers.forEach(({ bytes }, layer) => {
    const parents: Node[] = [];
    let end = 0;
    let leaves = 0;
    for (const { node, depth, closed } of walk(file.content.nodesOf(layer), { enters: (node) => !isLongArray(node) })) {
      for (const parent of parents.splice(depth))
        assert.equal(end, endOf(parent), `the children of ${parent.name} end with it`);
      assert.equal(node.offset, end, `${node.name} starts where the last leaf ended`);
      assert.ok(node.length >= 0);
      if (!closed) parents.push(node);
      else end += node.length;
      if (!closed || node.length === 0 || isLongArray(node) || (leaves++ > 50 && leaves % 97 !== 0)) continue;
      const found = file.nodesAt(layer, end - 1).at(-1);
      assert.deepEqual([found?.name, found?.offset, found?.length], [node.name, node.offset, node.length]);
    }
    assert.equal(end, bytes.length, 'the leaves reach the end');
  });
  for (const { layer, offset } of file.content.problems())
    assert.ok(offset >= 0 && offset <= file.content.layers[layer].bytes.length);
}

/** Each size pass has a loop of its own. This holds its figures to the tree, whatever the format. */
export function assertSizeAddsUp(file: BinaryDocument): void {
  const { categories, parts, bytes, types, members, measures } = sizeOf(file);
  const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);
  assert.equal(sum(Object.values(categories)), bytes);
  assert.equal(sum(parts.map((part) => part.bytes)), bytes);
  for (const type of types) assert.ok(type.bytes >= 0 && type.retainedBytes <= bytes && type.heapBytes >= 0, type.name);
  assert.ok(sum(types.map((type) => type.bytes)) <= bytes);
  for (const member of members) assert.ok(member.bytes >= 0 && member.bytes <= bytes, member.name);
  assert.equal(measures.length > 0, !file.content.decoding!.showsOnly, 'all data has a treemap');
  const fits = (tile: Tile): boolean =>
    sum(tile.children.map((child) => child.bytes)) <= tile.bytes && tile.children.every(fits);
  const top = finish(file.sizes.tile('file'));
  assert.ok(!top || (top.bytes <= bytes && fits(top)), 'tiles fit their parents');
  if (file.content.problems().length === 0 && !file.content.decoding!.showsOnly)
    assert.deepEqual(categories, categoriesInTree(file));
}

/** By the roles of the leaves. Bytes beside the data, as a container's header is, are not decoded whatever their role. */
function categoriesInTree({ content, data }: BinaryDocument): Record<Role, number> {
  const beside = new Set(
    Array.from(content.decoding!.container ? data!.plain.leftovers() : [], ({ offset }) => offset),
  );
  const inTree = noBytes();
  let top: Node | undefined;
  for (const { node, depth, closed } of walk(content.nodesOf(content.innermost), { enters: (node) => !node.packed })) {
    if (depth === 0) top = node;
    if (closed) inTree[roleInReport(content, top!, node, beside)] += node.length;
  }
  return inTree;
}

/** To a listener only the audio is payload: a tag is metadata but for its padding, and what else is no junk is framing. */
function roleInReport({ decoding }: Content, top: Node, leaf: Node, beside: Set<number>): Role {
  if (!decoding!.audio) return beside.has(top.offset) ? 'other' : leaf.role;
  if (top.name.startsWith('Frame ')) return leaf.role === 'payload' ? 'payload' : 'framing';
  if (/ frame$|^RIFF|^Zeros/.test(top.name)) return 'framing';
  if (top === leaf) return 'other';
  return leaf.name === 'Padding' && leaf.value === undefined ? 'framing' : 'typeMetadata';
}

/** Everything that the tree says, to compare across page sizes. */
export function everything(file: BinaryDocument): unknown {
  const rows = file.content.layers.map((_, layer) =>
    [...walk(file.content.nodesOf(layer), { enters: (node) => !isLongArray(node) })].map(
      ({ node }) => `${node.name} ${node.offset} ${node.length} ${shownValue(node)}`,
    ),
  );
  return { rows, problems: file.content.problems(), summary: file.content.decoding?.summary() };
}

/** Asks a file everything that the editor or the command line can. Nothing may throw but a refusal. */
export function exercise(file: BinaryDocument): void {
  assertTiles(file);
  assertSizeAddsUp(file);
  const { innermost: layer, bytes } = file.content;
  for (const id of ['records', 'objects'] as const) {
    const tree = file.tree(id);
    for (const key of ['', ...tree.firstOpen()])
      for (const row of tree.rows(key).slice(0, 8)) file.rowTooltip({ tree: id, key: row.key });
  }
  for (const measure of ['file', 'heap'] as const)
    for (const { zoom } of finish(file.sizes.tile(measure))?.children.slice(0, 3) ?? [])
      finish(file.sizes.tile(measure, zoom));
  file.page({ layer, offset: bytes.length >> 1, length: 64 });
  for (const mode of ['values', 'records'] as const)
    if (mode === 'values' || bytes.length < 2000) hits(file, { find: 'e', mode });
  try {
    asText(file);
    if (file.data) exerciseData(file, file.data);
    for (const offset of bytes.length > 0 ? [bytes.length >> 1, bytes.length - 1 - (bytes.length >> 3)] : []) {
      file.byteTooltip(layer, offset);
      const key = finish(file.locate('objects', { layer, offset, length: 1 })).at(-1);
      if (key) file.rowTooltip({ tree: 'objects', key });
    }
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
}

function exerciseData(file: BinaryDocument, data: OpenData): void {
  for (const line of `${exported(file)}\n${plain(file)}`.split('\n')) if (line) JSON.parse(line);
  assertShortcutChangesNothing(data);
  finish(data.measure());
  for (const { bytes } of finish(file.otherFormats())) assert.ok(bytes >= 0);
  for (const [, rows] of file.tree('objects').expansion('', 60).opened)
    for (const { key, isPicture } of rows) if (isPicture) finish(file.rowPicture({ tree: 'objects', key }));
  for (const { path } of tablesNear(data.plain.root).slice(0, 2)) {
    const { total } = finish(data.tables.describe({ path, filter: '' }, false));
    if (total > 5000) continue;
    const [{ title }] = finish(data.tables.describe({ path, filter: '' }, true)).columns;
    const request = { path, filter: '1', sort: { title, isDescending: true } };
    finish(data.tables.write(request, undefined, () => {}));
    finish(data.tables.figures(request, title));
  }
}

/** Data that calls itself a tree is written with no search for shared objects, which must then find none. */
function assertShortcutChangesNothing({ plain, stored }: OpenData): void {
  for (const data of new Set([plain, stored])) {
    if (data.treeWeight === undefined) continue;
    const [quick, searched] = [data, Object.create(data, { treeWeight: {} })].map((one) =>
      gathered((write) => writeJson(one, one.root, { compact: true, isPlain: data === plain }, write)),
    );
    assert.equal(quick, searched);
  }
}

/** Typed text, as a path and as a filter of each table. Nothing may throw but its own kind of complaint. */
export function askByText(file: BinaryDocument, text: string): void {
  const { plain, tables } = file.data!;
  const attempts = [
    () => exported(file, { form: 'plain', path: text }),
    ...tablesNear(plain.root)
      .slice(0, 2)
      .map(
        ({ path }) =>
          () =>
            finish(tables.describe({ path, filter: text }, false)),
      ),
  ];
  for (const attempt of attempts) {
    try {
      attempt();
    } catch (error) {
      if (!(error instanceof PathError || error instanceof FilterError)) throw error;
    }
  }
}
