#!/usr/bin/env bash
# Writes test/fixtures/known with the BinaryFormatter of the current .NET and of Mono.
set -euo pipefail
cd "$(dirname "$0")"
out=../../fixtures/known
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$out"
# Not UTC, so that a time which was converted shows.
export TZ=Europe/Oslo

dotnet run -c Release --artifacts-path "$scratch" -- "$out" net
mcs -nowarn:169,414,649 -d:MONO -r:System.Data -r:System.Drawing -r:System.Windows.Forms -r:System.Numerics \
  -out:"$scratch/KnownTypes.exe" ./*.cs
mono "$scratch/KnownTypes.exe" "$out" mono
