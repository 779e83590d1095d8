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

# A stack as a volume and as planes, a tiny model, and the checkpoint of its run at step 1000. Training needs FAINT_LIBTORCH.
cd .. && rm -rf stacks && mkdir stacks && cd stacks
"$1" simulate ../../Files/zc.ome.tif -o raw.tif --psf gaussian:2.5,2 --peak 300 --depth 16
"$1" deblur raw.tif -o volume.tif --psf gaussian:2.5,2 --iterations 10
"$1" crop raw.tif -o even.tif --width 16 --height 16 --depth 16
"$1" denoise even.tif -o planes.tif
"$1" train ../night/raw.fits ../night/wrapped.fits -o tiny.safetensors --recipe science-denoise --widths 4 --patch 32 --batch 1 \
  --denoiser-steps 1200 --threads 1 &
until cp tiny.safetensors.checkpoint tiny.ckpt 2>/dev/null; do sleep 0.05; done
wait

# The same checkpoint for the recipe of deblur, whose defaults have changed since.
"$1" train ../night/raw.fits ../night/wrapped.fits -o prior.safetensors --widths 4 --patch 32 --batch 1 --denoiser-steps 1200 --solver-steps 4 \
  --threads 1 &
until cp prior.safetensors.checkpoint prior.ckpt 2>/dev/null; do sleep 0.05; done
wait
rm prior.safetensors
