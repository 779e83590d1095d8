#!/bin/sh
# Writes batch.json with faint 0.1.0, whose path is the argument, against stand-ins for sbatch and squeue. Only its folder is then changed.
set -e
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir bin night
printf '#!/bin/sh\necho 41\n' > bin/sbatch
printf '#!/bin/sh\n' > bin/squeue
chmod +x bin/*
cp "$here/../camera.fits" night/a.fits
cp "$here/../camera.fits" night/b.fits
PATH=$work/bin:$PATH "$1" convert night -o out --slurm --slurm-option time=5 --slurm-option array=1-2%1
sed "s|$work|/data|" out/.slurm/batch.json > "$here/batch.json"
