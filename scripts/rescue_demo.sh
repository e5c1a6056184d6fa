#!/usr/bin/env bash
# Shows a frame that min-sum loses and rescue saves, in the model and in the RTL of both.
# Usage: scripts/rescue_demo.sh DMBP FOLDER
set -euo pipefail
dmbp=$1
out=$2

# The seed is chosen for the demo: on this small code rescue saves only some of the frames that min-sum loses.
design=(--code array:23:3 --llr-bits 6 --msg-bits 6 --sum-bits 8 --scale 20 --factor 13/16)
frames=(--ebn0 5.5 --max-frames 20000 --seed 48)

printf '\nMin-sum loses one of 20,000 frames:\n'
"$dmbp" sim "${design[@]}" "${frames[@]}" --decoder min-sum --save-failures "$out/lost"
"$dmbp" check "$out/lost" --no-float

printf '\nRescue, with the same memory, loses none of the same frames. That one decodes in its second phase:\n'
"$dmbp" sim "${design[@]}" "${frames[@]}" --decoder rescue
"$dmbp" vectors --design "$out/lost" --decoder rescue --input "$out/lost/llr.hex" --out "$out/saved"
"$dmbp" check "$out/saved" --no-float

printf '\nThe RTL of each does the same, cycle for cycle:\n'
"$dmbp" cosim "$out/lost" "$out/saved" --simulator icarus --traffic plain --out "$out/failures" | grep -v ' met'
