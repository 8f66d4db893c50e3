#!/usr/bin/env bash
# Writes test/fixtures/mp3 with ffmpeg, lame and twolame, and expected.jsonl from what ffprobe reads in them.
set -euo pipefail
cd "$(dirname "$0")/../fixtures/mp3"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
ff() { ffmpeg -v error -y "$@"; }

# A chord under swelling noise, so that the bit rate has something to follow.
ff -f lavfi -i "aevalsrc=0.2*sin(2*PI*220*t)+0.1*sin(2*PI*330*t)+0.3*(random(0)-0.5)*pow(sin(t*1.1)\,8):s=44100:d=6" -ac 2 "$work/song.wav"
ff -i "$work/song.wav" -t 0.4 "$work/short.wav"
ff -i ../../../media/icon.png -vf scale=96:96 "$work/cover.png"
printf ';FFMETADATA1\ntitle=Gran día 音\nartist=Ärtist\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=200\ntitle=Intro\n' >"$work/chapters.txt"

lame --quiet -V 5 --tt 'Sine study' --ta 'Oscillator' --tl 'Fixtures' --tc 'A comment' --tn 3 --add-id3v2 --ti "$work/cover.png" "$work/song.wav" song.mp3
lame --quiet -p -b 64 "$work/short.wav" crc.mp3
lame --quiet --freeformat -b 400 "$work/short.wav" free-format.mp3
lame --quiet -m m --resample 22.05 -b 32 "$work/short.wav" mpeg2-mono.mp3
lame --quiet -t -m m --resample 8 -b 16 "$work/short.wav" mpeg25-bare.mp3
ff -i "$work/short.wav" -i "$work/chapters.txt" -map_metadata 1 -b:a 64k -id3v2_version 4 chapters-v24.mp3
ff -i "$work/short.wav" -i "$work/chapters.txt" -map_metadata 1 -b:a 64k -id3v2_version 3 chapters-v23.mp3
ff -i "$work/short.wav" -c:a mp2 -b:a 64k -f mp2 layer2.mp3
ff -i "$work/short.wav" -c:a libmp3lame -b:a 64k -f wav riff.mp3
ff -i "$work/short.wav" -c:a aac -b:a 32k -f adts really-aac.mp3
ff -i "$work/short.wav" -c:a aac -b:a 32k -f ipod really-m4a.mp3

# One for each of layer II's five tables of bit allocation.
for form in 48000-j-128 44100-s-192 44100-s-64 32000-j-64 22050-j-64; do
  IFS=- read -r rate mode kbps <<<"$form"
  ff -i "$work/song.wav" -ss 1.3 -t 0.15 -ar "$rate" "$work/rate.wav"
  twolame --quiet -p -m "$mode" -b "$kbps" "$work/rate.wav" "crc-$form.mp2"
done

for file in song crc mpeg2-mono mpeg25-bare chapters-v24 chapters-v23 layer2; do
  ffprobe -v error -select_streams a -show_entries stream=sample_rate,channels:packet=pos:format_tags=title,artist -of json "$file.mp3" |
    node -e 'const { streams: [s], packets, format } = JSON.parse(require("fs").readFileSync(0, "utf8"));
      console.log(JSON.stringify({ file: process.argv[1], sampleRate: +s.sample_rate, channels: s.channels,
        audioFrames: packets.length, firstAudioFrameOffset: +packets[0].pos, ...format.tags }))' "$file.mp3"
done >expected.jsonl
