core_resources += ['kernels/sinogram/sum.cl']
