#!/bin/sh
# Writes the files beside it with faint 0.1.0, whose path is the argument. Later versions must still open them.
set -e
cd "$(dirname "$0")"
"$1" simulate ../Files/zc.ome.tif -o camera.ome.tif --gain 2 --offset 100 --read-noise 3 --depth 16 --overwrite
"$1" convert camera.ome.tif -o camera.tif --depth 16 --overwrite
"$1" convert camera.ome.tif -o camera.fits --depth 16 --overwrite --summary summary.csv

# A night with every kind of side file, and a result of each method whose defaults have changed since.
rm -rf night && mkdir night && cd night
"$1" crop ../../../samples/stars.fits -o raw.fits --x 0 --y 0 --width 64 --height 64 --depth 16
cat > chain.yaml <<'END'
version: 1
steps:
  - {filter: calibrate, dark: 10, save: calibrated.fits}
  - {filter: deblur, psf: 'moffat:3.5,3', iterations: 10, residual: residual.fits}
END
"$1" run chain.yaml raw.fits -o deblurred.fits --preview preview.png --summary summary.csv --report report.json
"$1" denoise raw.fits -o denoised.tif
"$1" crop ../../../samples/galaxy-truth.fits -o wrapped.fits --x 100 --y 100 --width 64 --height 64
"$1" simulate wrapped.fits -o wrapped.fits --psf gaussian:3 --boundary periodic --peak 2000 --overwrite
"$1" richardson-lucy wrapped.fits -o unwrapped.fits --psf gaussian:3 --iterations 5
