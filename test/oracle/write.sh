#!/usr/bin/env bash
# Measures the current .NET and Mono: writes test/fixtures/dotnet, test/fixtures/mono and src/dotnet/heap/measured.
set -euo pipefail
cd "$(dirname "$0")"
measured=../../src/dotnet/heap/measured
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# Not UTC, so that a local time shows.
export TZ=Europe/Oslo

dotnet run -c Release --artifacts-path "$scratch" -- ../fixtures/dotnet "$measured/net.json"

# Mono's own compiler knows no current C#, so the SDK's compiles against Mono's libraries.
csc=$(find "$(dirname "$(readlink -f "$(command -v dotnet)")")/sdk" -name csc.dll -path '*Roslyn*' | sort | tail -n 1)
libraries=$(dirname "$(readlink -f "$(command -v mono)")")/../lib/mono/4.5
dotnet "$csc" -nologo -noconfig -nostdlib -optimize -langversion:latest -d:MONO -nowarn:67,169,414,649 -lib:"$libraries" \
  -r:mscorlib.dll,System.dll,System.Core.dll,System.Data.dll,System.Drawing.dll,System.Numerics.dll,System.Xml.dll \
  -out:"$scratch/Oracle.exe" ./*.cs
mono --gc=sgen "$scratch/Oracle.exe" ../fixtures/mono "$measured/mono.json"
