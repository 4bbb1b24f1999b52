core_tests += {'io-image': files('test-image.c'), 'io-dicom': files('test-dicom.c')}
