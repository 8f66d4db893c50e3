#!/usr/bin/env bash
# Writes test/fixtures/mp3/bit-rates.tsv: what ffprobe makes of each version, layer and bit rate in a frame header.
set -euo pipefail
cd "$(dirname "$0")/../fixtures/mp3"
file=$(mktemp)
trap 'rm "$file"' EXIT

printf 'header\tsampleRate\tbitRate\n' >bit-rates.tsv
for second in ff fd fb f7 f5 f3 e7 e5 e3; do
  for rate in {1..14}; do
    third=$(printf %02x $((rate * 16 + rate % 3 * 4)))
    # Each header has more zeros behind it than any frame needs.
    for _ in {1..40}; do printf "\\xff\\x$second\\x$third"; head -c 3001 /dev/zero; done >"$file"
    read -r < <(ffprobe -v quiet -f mp3 -show_entries stream=sample_rate,bit_rate -of csv=p=0 "$file")
    printf 'ff%s%s00\t%s\n' "$second" "$third" "${REPLY//,/$'\t'}" >>bit-rates.tsv
  done
done
