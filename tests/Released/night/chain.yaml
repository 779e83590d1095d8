version: 1
steps:
  - {filter: calibrate, dark: 10, save: calibrated.fits}
  - {filter: deblur, psf: 'moffat:3.5,3', iterations: 10, residual: residual.fits}
