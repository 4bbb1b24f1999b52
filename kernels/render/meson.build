core_resources += [
  'kernels/render/cut.h',
  'kernels/render/texture.cl',
  'kernels/render/view.cl',
]
