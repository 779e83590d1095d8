version: 1
steps:
  - filter: calibrate
    dark: night/darks
    flat: night/flats
    flat-dark: 500
  - filter: combine
  - filter: deblur
    psf: stars
