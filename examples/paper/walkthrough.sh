#!/usr/bin/env bash
# The experiments of Christiansen and Li (2011), from the shell and in plain swipl.
# See docs/lexicon-to-grammar.md. It needs `chrg` and `swipl` on PATH, as .venv/bin has them.
set -euo pipefail
here=$(dirname "$(realpath "$0")")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

echo "Forward maximum matching (section 3)"
chrg compile --lexicon "$here/lexicon.txt" --method forward -o forward.chrg
for text in 中华人民共和国中央人民政府 李明确实在考虑将来的事; do
    chrg parse forward.chrg --chars "$text" --then compose --format list | grep segmentation
done

echo "Maximal ambiguous segments (section 4)"
chrg compile --lexicon "$here/lexicon.txt" --lexicon "$here/names.txt" --method ambiguities \
    -o ambiguities.chrg
chrg parse ambiguities.chrg --chars 李明确实在考虑将来的事 --format list | grep maxap

echo "Forward maximum matching in swipl, without Python"
swipl -p library="$here/../../prolog" -t halt \
    -g 'parse([中,央,政,府]), compose, accept(segmentation(Words)), print(Words), nl' forward.chrg
