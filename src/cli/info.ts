import { statSync } from 'node:fs';
import { ENCODING_NAMES } from '../bytes/encodings';
import { clock, count, plural, visible } from '../bytes/format';
import type { Content } from '../document/content';
import { allClear, guessLabel } from '../formats/verdicts';
import { scanFolder } from '../node/scan';
import { type CommonOptions, Exit, noteOutcome, noteProblems, problemText, withFile } from './input';
import { abandonOutput } from './output';
import { complain, flush, run, styled, writeLine, writeTable } from './terminal';

/** The columns of `scan`. The first has room for two sample rates. */
const RATES_WIDTH = 18;
const DURATION_WIDTH = 8;

export function info(paths: string[], options: CommonOptions & { verify?: boolean }): void {
  for (const path of paths) {
    withFile(
      path,
      { ...options.decodeAs, verifiedBytes: options.verify ? Infinity : undefined },
      (file) => {
        const isChecked = run(file.checkData());
        if (options.json) writeLine(infoJson(path, file.content));
        else writeInfo(path, file.content, isChecked);
      },
      { listsProblems: true, isOneOfMany: paths.length > 1 },
    );
    flush();
  }
}

export function scan(folder: string, options: { json?: boolean; below?: number }): void {
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) {
    abandonOutput();
    complain(`${folder}: It is not a folder.`);
    noteOutcome(Exit.Unusable);
    return;
  }
  run(
    scanFolder(folder, options.below, {
      found(path, { sampleRates, seconds }, content) {
        noteProblems(content);
        const rates = `${sampleRates.map(count).join(' + ')} Hz`.padStart(RATES_WIDTH);
        writeLine(
          options.json
            ? infoJson(path, content)
            : `${styled(rates, 'green')}  ${clock(seconds, 0).padStart(DURATION_WIDTH)}  ${visible(path)}`,
        );
        const damage = content.problems().find(({ severity }) => severity === 'error');
        if (damage) complain(`${path}: ${problemText(damage)}`);
        flush();
      },
      notAudio: (path, cause) => complain(`${path}: ${cause}`),
      unreadable(path, cause) {
        complain(`${path}: ${cause}`);
        noteOutcome(Exit.Unusable);
      },
    }),
  );
}

function infoJson(path: string, content: Content): string {
  const { decoding, wrappers } = content;
  const format = content.formatId;
  const problems = content
    .problems()
    .map(({ offset, severity, message, layer }) => ({ offset, severity, message, layer: layer || undefined }));
  return JSON.stringify({
    path,
    bytes: content.layers[0].bytes.length,
    format,
    wrappers,
    problems,
    guess: decoding?.guess,
    [format]: decoding?.facts?.(),
  });
}

function writeInfo(path: string, content: Content, isChecked: boolean): void {
  const { decoding, wrappers, layers } = content;
  const problems = content.problems();
  const guess = decoding?.guess;
  const decoded = layers.length > 1 ? ` (${count(content.bytes.length)} decoded)` : '';
  const headline = [
    [...wrappers, decoding?.title].join(' › '),
    plural(layers[0].bytes.length, 'byte') + decoded,
    guess && guessLabel(guess),
    problems.length > 0 ? plural(problems.length, 'problem') : allClear({ showsOnly: decoding?.showsOnly, guess }),
  ].filter(Boolean);
  writeLine(`${styled(visible(path), 'bold')}: ${headline.join(' · ')}`);
  writeTable([
    ...(decoding?.summary() ?? []),
    ...(guess ? [['Evidence', guess.reason]] : []),
    ...(decoding?.suggestedCodePage ? [['Try', `--code-page ${ENCODING_NAMES[decoding.suggestedCodePage]}`]] : []),
    ...(isChecked ? [] : [['Not checked', 'Some of its collections and tables. --verify checks them all.']]),
  ]);
  for (const problem of problems)
    writeLine(`  ${styled(visible(problemText(problem)), problem.severity === 'error' ? 'red' : 'yellow')}`);
}
