/** What differs between runtimes in the size of an object. docs/size-report.md gives the evidence for each rule. */
export interface Runtime {
  name: string;
  title: string;
  pointer: 4 | 8;
  /** A string's bytes besides its characters. */
  stringOverhead: number;
  /** Up to Framework 4.5.2, an array of references also points at its element type. */
  arraysHoldElementType: boolean;
  family: 'net' | 'netfx4' | 'netfx2' | 'mono' | 'unity';
}

/** The others are Microsoft's CLR. */
export function isLikeMono({ family }: Runtime): boolean {
  return family === 'mono' || family === 'unity';
}

const FAMILIES = [
  {
    name: 'net',
    title: '.NET 8 and later',
    family: 'net',
    stringOverhead: { x86: 14, x64: 22 },
    arraysHoldElementType: false,
  },
  {
    name: 'netfx48',
    title: '.NET Framework 4.6 to 4.8',
    family: 'netfx4',
    stringOverhead: { x86: 14, x64: 26 },
    arraysHoldElementType: false,
  },
  {
    name: 'netfx45',
    title: '.NET Framework 4.0 to 4.5.2',
    family: 'netfx4',
    stringOverhead: { x86: 14, x64: 26 },
    arraysHoldElementType: true,
  },
  {
    name: 'netfx2',
    title: '.NET Framework 2 to 3.5',
    family: 'netfx2',
    stringOverhead: { x86: 18, x64: 26 },
    arraysHoldElementType: true,
  },
  { name: 'mono', title: 'Mono', family: 'mono', stringOverhead: { x86: 14, x64: 22 }, arraysHoldElementType: false },
  {
    name: 'unity',
    title: 'Unity',
    family: 'unity',
    stringOverhead: { x86: 14, x64: 22 },
    arraysHoldElementType: false,
  },
] as const;

export const RUNTIMES: readonly Runtime[] = FAMILIES.flatMap(({ name, title, stringOverhead, ...rules }) => [
  { name: `${name}-x64`, title: `${title}, 64-bit`, pointer: 8, stringOverhead: stringOverhead.x64, ...rules },
  { name: `${name}-x86`, title: `${title}, 32-bit`, pointer: 4, stringOverhead: stringOverhead.x86, ...rules },
]);

export const DEFAULT_RUNTIME = RUNTIMES[0];

/** Stands for the runtime that the file points to. */
export const AUTOMATIC = 'auto';

export function runtimeNamed(name?: string): Runtime {
  return RUNTIMES.find((runtime) => runtime.name === name) ?? DEFAULT_RUNTIME;
}
