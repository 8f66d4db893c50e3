#!/usr/bin/env bash
# Writes test/fixtures/containers with the tools that users have: xxd, hexdump, od, zip, 7z, gsf, sqlite3 and python3.
set -euo pipefail
out=$(cd "$(dirname "$0")/../fixtures/containers" && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"
rm -f "$out"/*
cp "$out"/../nrbf/{class-a.bin,game-save.dat} .

# An odd length, and enough equal lines for a "*".
{ cat class-a.bin; head -c 70 /dev/zero; printf 'abc'; } >"$out/dumped.bin"
dump() { "${@:2}" "$out/dumped.bin" >"$out/$1.dump"; }
dump xxd xxd
dump xxd-autoskip xxd -a
dump xxd-bytes-upper xxd -u -g1 -c 24
dump xxd-words xxd -e
dump xxd-decimal xxd -d
dump hexdump hexdump
dump hexdump-canonical hexdump -C
dump od-bytes od -t x1
dump od od
dump od-characters od -c
dump od-octal-bytes od -b
dump xxd-ungrouped xxd -g0
dump od-words od -x
dump od-text od -A x -t x1z
dump od-decimal od -A d -t x1
(cd "$out" && xxd -i dumped.bin >xxd-include.dump)
python3 -c 'import pprint, sys; pprint.pprint(sys.stdin.buffer.read())' <"$out/dumped.bin" >"$out/python-lines.dump"

mkdir saves
cp class-a.bin saves/a.bin
gzip -n <class-a.bin >saves/packed.dat
base64 class-a.bin >saves/text.txt
echo 'Not a stream.' >readme.txt
files=(readme.txt saves/a.bin saves/packed.dat saves/text.txt)
zip -q -X "$out/deflated.zip" "${files[@]}"
zip -q -X -0 "$out/stored.zip" "${files[@]}"
zip -q -X -fz "$out/zip64.zip" "${files[@]}"
zip -q -X - "${files[@]}" | cat >"$out/streamed.zip"
zip -q -X -P secret "$out/encrypted.zip" saves/a.bin
zip -q -X "$out/no-streams.zip" readme.txt "$out/../../../LICENSE" -j
cp "$out/deflated.zip" "$out/with-bzip2.zip"
7z a -tzip -mm=BZip2 "$out/with-bzip2.zip" game-save.dat >/dev/null

gsf createole "$out/storages.suo" readme.txt game-save.dat saves >/dev/null 2>&1

sqlite3 "$out/pages.db" <<'SQL'
PRAGMA page_size = 512;
CREATE TABLE "my saves" (id INTEGER PRIMARY KEY, price DECIMAL(9, 2), twice AS (price * 2), /* a, b */ [the data] BLOB);
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 300) INSERT INTO "my saves" SELECT i, i, 'row' FROM n;
UPDATE "my saves" SET [the data] = readfile('game-save.dat') WHERE id = 7;
UPDATE "my saves" SET [the data] = readfile('saves/packed.dat') WHERE id = 200;
UPDATE "my saves" SET [the data] = CAST(readfile('saves/text.txt') AS TEXT) WHERE id = 300;
CREATE TABLE cache (key TEXT PRIMARY KEY, value BLOB) WITHOUT ROWID;
INSERT INTO cache VALUES ('a', readfile('class-a.bin'));
SQL
sqlite3 "$out/deleted.db" <<'SQL' >/dev/null
PRAGMA page_size = 512;
PRAGMA secure_delete = OFF;
CREATE TABLE t (data BLOB);
INSERT INTO t VALUES (zeroblob(700) || readfile('class-a.bin'));
DELETE FROM t;
SQL
