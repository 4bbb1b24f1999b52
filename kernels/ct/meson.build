core_resources += [
  'kernels/ct/fbp.cl',
  'kernels/ct/lanes.h',
  'kernels/ct/rays.cl',
  'kernels/ct/scatter.h',
  'kernels/ct/window.h',
]
