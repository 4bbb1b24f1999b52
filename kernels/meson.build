core_resources += [
  'kernels/accumulator.cl',
  'kernels/atomic.h',
  'kernels/operator.cl',
  'kernels/real.h',
  'kernels/vector.cl',
  'kernels/vector.h',
]
foreach folder : ['ct', 'pet', 'render', 'sinogram', 'solvers']
  subdir(folder)
endforeach

# These also compile as C (host.h), for contexts in the computer's own memory.
host_kernels = ['operator.cl', 'pet/psf.cl', 'sinogram/sum.cl', 'vector.cl']
foreach path : core_resources
  if path.startswith('kernels/solvers/') and path.endswith('.cl')
    host_kernels += path.replace('kernels/', '')
  endif
endforeach
