// npm run bench [-- peers scaling table editor]: prints the tables of docs/performance.md.
import { mkdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { inTheEditor } from './editor';
import { INPUTS } from './inputs';
import { againstPeers, scaling } from './processes';
import { tableBesideInfo } from './table';

const PARTS: Record<string, () => unknown> = {
  peers: againstPeers,
  scaling,
  table: tableBesideInfo,
  editor: inTheEditor,
};

async function main() {
  mkdirSync(INPUTS, { recursive: true });
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}. Inputs are kept in ${INPUTS}.`);
  for (const part of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) {
    console.log();
    await PARTS[part]();
  }
}

void main();
