core_tests += {'operators-sinogram': files('test-sum.c')}
