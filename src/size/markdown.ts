import { visible } from '../bytes/format';
import type { Growth } from './growth';
import { type Block, growthOutline, outline } from './outline';
import type { SizeReport } from './report';

/** Names and strings come from the file, so nothing in them may become a link, a tag or a table's edge. */
function escaped(text: string): string {
  return visible(text).replace(/[\\`*_[\]<>|&~$#@!]|:(?=\/\/)|(?<=www)\./gi, '\\$&');
}

function render(block: Block): string {
  switch (block.kind) {
    case 'heading':
      return `## ${escaped(block.text)}`;
    case 'paragraph':
      return escaped(block.text);
    case 'code': {
      // Without backticks, nothing in it can end the fence.
      const lines = block.text.split('\n').map((line) => visible(line).replaceAll('`', "'"));
      return ['```csharp', ...lines, '```'].join('\n');
    }
    case 'list':
      return block.items.map((item) => `- ${escaped(item)}`).join('\n');
    case 'table': {
      const row = (cells: string[]): string => `| ${cells.join(' | ')} |`;
      const alignment = block.head.map((_, column) => (column < block.textColumns ? '---' : '---:'));
      return [row(block.head), row(alignment), ...block.rows.map((cells) => row(cells.map(escaped)))].join('\n');
    }
  }
}

export function reportAsMarkdown(report: SizeReport, fileName: string, growth?: Growth): string {
  return blocksAsMarkdown(fileName, [...outline(report), ...(growth ? growthOutline(growth) : [])]);
}

export function blocksAsMarkdown(subject: string, blocks: Block[]): string {
  return `${[`# Size of ${escaped(subject)}`, ...blocks.map(render)].join('\n\n')}\n`;
}
