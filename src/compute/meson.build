core_sources += files(
  'batches.c',
  'buffer.c',
  'compute.c',
  'device.c',
  'kernel.c',
  'status.c',
  'vector.c',
)
subdir('share')
