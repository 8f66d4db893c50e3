import type { TableRequest } from '../../src/document/types';
import { startWorker } from '../support/worker';
import { dictionaryFile, objectsFile, ordersFile } from './inputs';
import { bytelens, fileLabel, measure, median, RUNS } from './processes';

/** The seconds that a fresh worker takes for the first rows of a table, once the file is indexed. */
async function timeInWorker(file: string, request: TableRequest): Promise<number> {
  const { call, stop } = startWorker({ failed: console.error });
  await call('open', file, {});
  await call('keysTo', 'index', []);
  const start = performance.now();
  const { columns } = (await call('table', 'table', request, false))!;
  await call(
    'tableRows',
    'rows',
    request,
    0,
    100,
    columns.map(({ title }) => title),
  );
  const seconds = (performance.now() - start) / 1000;
  await stop();
  return seconds;
}

export async function tableBesideInfo(): Promise<void> {
  console.log('| a million rows | work | takes | `info` takes | ratio |\n| --- | --- | --- | --- | --- |');
  const cases: [string, string[], string[]][] = [
    [ordersFile(1e6), ['Id', 'Customer.Name', 'Total', 'Placed', 'Note'], ['Total > 900', 'abc']],
    [objectsFile(1e6), ['Id'], []],
    [dictionaryFile(1e6), ['Value'], []],
  ];
  for (const [file, titles, filters] of cases) {
    const [{ seconds: info }] = measure(bytelens('info', file));
    const works: [string, Partial<TableRequest>][] = [
      ['first rows', {}],
      ...titles.map((title): (typeof works)[0] => [`sort by ${title}`, { sort: { title, isDescending: true } }]),
      ...filters.map((filter): (typeof works)[0] => [`filter \`${filter}\``, { filter }]),
    ];
    for (const [work, request] of works) {
      const runs: number[] = [];
      while (runs.length < RUNS) runs.push(await timeInWorker(file, { path: 'root', filter: '', ...request }));
      const seconds = median(runs);
      console.log(
        `| ${fileLabel(file)} | ${work} | ${seconds.toFixed(2)} s | ${info.toFixed(2)} s | ${(seconds / info).toFixed(1)}× |`,
      );
    }
  }
  const sorted = (rows: number) =>
    timeInWorker(ordersFile(rows), { path: 'root', filter: '', sort: { title: 'Note', isDescending: true } });
  const [small, large] = [await sorted(1e5), await sorted(1e6)];
  console.log(`\nSorting ten times the orders by Note takes ${(large / small).toFixed(1)} times as long.`);
}
