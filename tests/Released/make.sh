#!/bin/sh
# Writes the files beside it with faint 0.1.0, whose path is the argument. Later versions must still open them.
set -e
cd "$(dirname "$0")"
"$1" simulate ../Files/zc.ome.tif -o camera.ome.tif --gain 2 --offset 100 --read-noise 3 --depth 16 --overwrite
"$1" convert camera.ome.tif -o camera.tif --depth 16 --overwrite
"$1" convert camera.ome.tif -o camera.fits --depth 16 --overwrite --summary summary.csv
