core_resources += [
  'kernels/atomic.h',
  'kernels/operator.cl',
  'kernels/vector.cl',
  'kernels/vector.h',
]
foreach folder : ['ct', 'pet', 'render', 'sinogram', 'solvers']
  subdir(folder)
endforeach
