#!/usr/bin/env bash
# Writes test/fixtures/csharp with the current .NET and Mono, and has the compiler check what "classes" writes.
set -euo pipefail
cd "$(dirname "$0")"
out=../../fixtures/csharp
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# Not UTC, so that a local time shows.
export TZ=Europe/Oslo

dotnet build -c Release -v quiet --artifacts-path "$scratch" -o "$scratch/net"
app() { dotnet "$scratch/net/App.dll" "$@"; }
app sizes "$out/sizes.net.tsv"
app layouts "$out"
app tables "$out/rows" 1 24
npx tsx write-classes.ts "$scratch/classes"
app classes "$scratch/classes" "$out/classes.tsv"

# Mono's own compiler knows no current C#, so the SDK's compiles against Mono's libraries.
csc=$(find "$(dirname "$(readlink -f "$(command -v dotnet)")")/sdk" -name csc.dll -path '*Roslyn*' | sort | tail -n 1)
libraries=$(dirname "$(readlink -f "$(command -v mono)")")/../lib/mono/4.5
dotnet "$csc" -nologo -noconfig -nostdlib -optimize -unsafe -langversion:latest -d:MONO -warn:0 -lib:"$libraries" \
  -r:mscorlib.dll,System.dll,System.Core.dll -out:"$scratch/App.exe" ./*.cs "$out/Types.cs" ../../oracle/Measure.cs
mono --gc=sgen "$scratch/App.exe" sizes "$out/sizes.mono.tsv"
