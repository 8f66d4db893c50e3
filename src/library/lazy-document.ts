import { hex, plural } from '../bytes/format';
import { finish } from '../bytes/task';
import { childAt, containerIn, countOf } from '../data/children';
import { entryObject } from '../data/make';
import { resolvePath } from '../data/path';
import { ROOT, stepTo } from '../data/steps';
import type { Data, Value } from '../data/value';
import { Content, MAX_EAGERLY_VERIFIED } from '../document/content';
import { OpenData } from '../document/open-data';
import { CHOOSABLE_IDS } from '../formats';
import { guessLabel } from '../formats/verdicts';
import { ParseError } from './parse-error';
import { toJavaScript } from './to-javascript';
import type { IndexedFile, Item, Options, Problem, Source } from './types';

export function errorFor(problem: Problem, partial?: unknown): ParseError {
  const { offset, layer, message } = problem;
  return new ParseError(`At ${hex(offset)}${layer > 0 ? ` in layer ${layer}` : ''}: ${message}`, problem, partial);
}

export function openLazily(source: Source, options: Options): IndexedFile {
  if (options.as !== undefined && !CHOOSABLE_IDS.includes(options.as))
    throw new TypeError(`"as" is one of ${CHOOSABLE_IDS.join(', ')}.`);
  const content = new Content(source, { format: options.as });
  finish(content.read());
  const data = dataOf(content, options);
  finish(data.check(MAX_EAGERLY_VERIFIED));
  const problems = content.problems();
  for (const problem of problems) if (problem.severity === 'warning') options.onWarning?.(problem);
  const root = new LazyItem(data.plain, data.plain.root, ROOT);

  function itemAt(positions: number[]): LazyItem {
    return positions.reduce((parent, position) => parent.atPosition(position), root);
  }

  return {
    format: content.formatId,
    wrappers: content.wrappers,
    problems,
    root,
    find(path) {
      return new LazyItem(data.plain, finish(resolvePath(data.plain.root, path)), rootedPath(path));
    },
    at(offset, layer = content.innermost) {
      const isInside = Number.isInteger(offset) && offset >= 0 && offset < (content.layers[layer]?.bytes.length ?? 0);
      const positions = isInside ? finish(data.locator.positionsTo(layer, offset)) : undefined;
      return positions && itemAt(positions);
    },
  };
}

/** A returned value cannot be marked as a guess, so a guessed format is read only when `options.as` asks for it. */
function dataOf(content: Content, options: Options): OpenData {
  const { title, format, guess } = content.decoding ?? {};
  const data = finish(OpenData.of(content));
  if (data && !(guess && options.as === undefined)) return data;
  const damage = content.problems().find(({ severity }) => severity === 'error');
  if (damage) throw errorFor(damage);
  const message =
    data && guess
      ? `The format is only ${guessLabel(guess)}: ${title}. To read it so, give { as: '${format}' }.`
      : `The input holds no data that ByteLens decodes. It is: ${title}.`;
  throw new ParseError(message, { offset: 0, layer: content.innermost });
}

function rootedPath(typed: string): string {
  const path = typed.trim();
  if (/^root($|[.[])/.test(path)) return path;
  const needsDot = !/^($|[.[])/.test(path);
  return needsDot ? `${ROOT}.${path}` : ROOT + path;
}

class LazyItem implements Item {
  readonly type: string;
  readonly layer: number;
  readonly offset: number;
  readonly length: number;
  readonly count: number;
  readonly #data: Data;
  readonly #value: Value;

  constructor(
    data: Data,
    value: Value,
    readonly path: string,
  ) {
    const container = containerIn(value);
    this.#data = data;
    this.#value = value;
    this.layer = value.layer;
    this.offset = value.offset;
    this.length = value.length;
    this.type = value.type.name;
    this.count = container ? countOf(container) : 0;
  }

  child(index: number): Item {
    if (!Number.isInteger(index) || index < 0 || index >= this.count)
      throw new RangeError(`${this.path} has ${plural(this.count, 'child', 'children')}, and none at ${index}.`);
    const value = this.#value;
    if (value.kind !== 'map') return this.atPosition(index);
    // A map's positions alternate between keys and values.
    if (value.parts) return this.atPosition(2 * index + 1);
    return new LazyItem(this.#data, entryObject(value, value.at(index)), `${this.path}[#${index}]`);
  }

  atPosition(position: number): LazyItem {
    const container = containerIn(this.#value);
    if (!container) return this;
    return new LazyItem(this.#data, childAt(container, position), this.path + stepTo(container, position));
  }

  *[Symbol.iterator](): Iterator<Item> {
    for (let i = 0; i < this.count; i++) yield this.child(i);
  }

  value(): unknown {
    return toJavaScript(this.#data, this.#value);
  }
}
