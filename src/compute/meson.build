core_sources += files(
  'batches.c',
  'buffer.c',
  'compute.c',
  'device.c',
  'kernel.c',
  'opencl-storage.c',
  'status.c',
  'vector.c',
)
subdir('host')
subdir('share')
