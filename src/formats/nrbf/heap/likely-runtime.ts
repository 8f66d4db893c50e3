import { type Runtime, runtimeNamed } from '../../../dotnet/heap/runtimes';
import type { RecordIndex } from '../records/record-index';

/** The assemblies into which Unity compiles a game's scripts. */
const UNITY_SCRIPTS = /^Assembly-(CSharp|UnityScript|Boo)(-[\w-]+)?(?=,|$)/;

/** The runtime that a file's own names point to, where that is not the default. */
export function likelyRuntime({ shapes }: RecordIndex): { runtime: Runtime; reason: string } | undefined {
  for (const { library } of shapes.all) {
    const [assembly] = UNITY_SCRIPTS.exec(library) ?? [];
    if (assembly)
      return {
        runtime: runtimeNamed('unity-x64'),
        reason: `Its classes are from ${assembly}, where Unity puts a game's scripts.`,
      };
  }
  return undefined;
}
